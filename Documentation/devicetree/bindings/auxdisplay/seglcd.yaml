# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/seglcd.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of segment LCD controllers and their glass

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  A pixel of segment glass is where one SEG line crosses one COM line, and is
  written <SEG COM>, with the numbers in the controller's pin names. Pixels form
  digits, digits form lines, and any other pixel can be part of an icon. A pixel
  belongs to one digit or icon at most. Lines, digits and icons are numbered
  from 0 without a gap. The glass need not be described.

select: false

properties:
  label:
    description: The name of the display on the product.

  vdd-supply:
    description: The logic supply, on the pin VDD.

  vlcd-supply:
    description: The supply on the pin VLCD.

  vdd-microvolt:
    description: The voltage of a fixed rail, in place of vdd-supply.

  vlcd-microvolt:
    description: The voltage of a fixed rail, in place of vlcd-supply.

  backlight:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The backlight behind the glass, or one of the chip's own LEDs.

  holtek,drive-current:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [low2, low1, normal, high]
    default: normal
    description:
      The current of the bias generator, 0.5, 0.67, 1 or 1.8 times the normal
      one. Large glass needs more.

  holtek,vop-max-microvolt:
    description:
      The highest drive voltage that the glass may see. The supply from which
      the chip makes that voltage must be described.

  holtek,refresh-ms:
    description:
      The time for which the glass may stay wrong after the supply has dipped
      or the wires have picked up noise. The chip signals neither. 0 is for a
      board that has no such faults. From 5000 on, an idle system need not
      wake for it.
    default: 5000
    oneOf:
      - const: 0
      - minimum: 100

  retain-state-shutdown:
    type: boolean
    description:
      The glass keeps its text, and the chip its supplies, after shutdown. An
      icon or a LED stays lit only if it has this property itself.

  lines:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

    patternProperties:
      '^line@[0-9a-f]$':
        type: object
        additionalProperties: false
        description: A field of digits, which all have the same number of segments.

        properties:
          reg:
            description: The row.
            items:
              - maximum: 15

          label:
            description: The name of the field on the glass.

          default-message:
            $ref: /schemas/types.yaml#/definitions/string
            description: What the field shows at start-up, in up to 4000 bytes.

          align:
            $ref: /schemas/types.yaml#/definitions/string
            enum: [left, right]
            default: left
            description: The end of the field at which short text belongs.

          '#address-cells':
            const: 1

          '#size-cells':
            const: 0

        patternProperties:
          '^digit@[0-9a-f]+$':
            type: object
            additionalProperties: false

            properties:
              reg:
                description: The column; 0 is leftmost.
                items:
                  - maximum: 71

              segments:
                $ref: /schemas/types.yaml#/definitions/uint32-matrix
                description: |
                  The pixel of each element, in one of these orders:
                    7:  a b c d e f g
                    14: a b c d e f g1 g2 h i j k l m
                    16: as 14, with a and d each split into left, right
                  h, i and j are the upper spokes from the left, and k, l and m
                  the lower. <255 255> is an element that the digit lacks.
                  Elements of one digit may share a pixel.
                oneOf:
                  - minItems: 7
                    maxItems: 7
                  - minItems: 14
                    maxItems: 14
                  - minItems: 16
                    maxItems: 16
                items:
                  items:
                    - maximum: 255
                    - enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

              corners:
                $ref: /schemas/types.yaml#/definitions/uint32-matrix
                description: |
                  The blocks where the bars of a 7-segment digit meet, which
                  make it one of 9, 11 or 13 segments. In order, with the bars
                  that touch each:
                    top left (a f), top right (a b),
                    middle left (f g e), middle right (b g c),
                    bottom left (e d), bottom right (c d)
                  <255 255> is a corner that the digit lacks.
                minItems: 6
                maxItems: 6
                items:
                  items:
                    - maximum: 255
                    - enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

              dot:
                $ref: /schemas/types.yaml#/definitions/uint32-matrix
                description: The point after this digit.
                minItems: 1
                maxItems: 1
                items:
                  items:
                    - maximum: 255
                    - enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

              colon:
                $ref: /schemas/types.yaml#/definitions/uint32-matrix
                description:
                  The colon after this digit, or its two points. Where the lower
                  one is also the decimal point, that pixel is both here and in
                  dot.
                minItems: 1
                maxItems: 2
                items:
                  items:
                    - maximum: 255
                    - enum: [0, 1, 2, 3, 4, 5, 6, 7, 255]

            required:
              - reg
              - segments

            dependentSchemas:
              corners:
                properties:
                  segments:
                    minItems: 7
                    maxItems: 7

        required:
          - reg
          - '#address-cells'
          - '#size-cells'

    required:
      - '#address-cells'
      - '#size-cells'

  icons:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

    patternProperties:
      '^icon@[0-9a-f]+$':
        type: object
        $ref: /schemas/leds/common.yaml#
        unevaluatedProperties: false

        properties:
          reg:
            maxItems: 1

          segments:
            $ref: /schemas/types.yaml#/definitions/uint32-matrix
            description:
              The icon's pixels. More than one make a bar graph, which lights
              from the first.
            minItems: 1
            maxItems: 1024
            items:
              items:
                - maximum: 127
                - maximum: 7

          pointer:
            type: boolean
            description:
              The pixels are the positions of a pointer, such as a mark under
              the day of the week, so only one of them is lit at a time.

        required:
          - reg
          - segments

    required:
      - '#address-cells'
      - '#size-cells'

patternProperties:
  # The core schemas would also take a child node of these names.
  '^v(dd|lcd)-supply$':
    not:
      type: object

# Each controller's schema closes this level with unevaluatedProperties.
additionalProperties: true
