# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht0610.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT0610 dot-matrix LCD controller

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  The HT0610 drives 120 x 33 monochrome pixels and four static icons. Its 8-bit
  parallel bus is wired to GPIOs. Up to four chips can share the bus and drive
  one panel, side by side. The defaults describe the first application circuit
  of the datasheet, with the tripler, the regulator and the divider in use.

properties:
  compatible:
    const: holtek,ht0610

  label:
    description: The name of the display on the product.

  data-gpios:
    description: The pins D0 to D7, in that order.
    minItems: 8
    maxItems: 8

  strobe-gpios:
    description:
      The pin CS, active high. Despite its name it is the clock of the bus.
    maxItems: 1

  dc-gpios:
    description: The pin DCOM, active (high) for data and low for a command.
    maxItems: 1

  rw-gpios:
    description: The pin RW, active (high) to read. Absent if it is tied low.
    maxItems: 1

  enable-gpios:
    description:
      The pin CE of each chip, active high, from the left of the picture to its
      right. Absent if there is one chip and its CE is tied high.
    minItems: 1
    maxItems: 4

  reset-gpios:
    description: The pin RES of all the chips, active low.
    maxItems: 1

  clocks:
    description:
      An external clock on OSC2. Absent if the internal oscillator is used.
    maxItems: 1

  vdd-supply:
    description: VDD and VDDA, 2.4 V to 3.5 V.

  vlcd-supply:
    description: VCCA1, 5 V to 10.5 V, on a board without the charge pump.

  backlight:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The backlight of the panel.

  bits-per-pixel:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The depth of the pixels that the product's software draws, until it asks
      for another. The glass shows one bit of each.
    enum: [1, 8, 16, 32]
    default: 32

  holtek,no-console:
    type: boolean
    description:
      The glass is for the product's own pictures, and shows no system console.

  holtek,duty:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The number of commons. The 33rd is the icon line.
    enum: [16, 32, 33]
    default: 33

  holtek,bias:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The denominator of the bias ratio. The default is 5 with 16 commons, and
      otherwise 7.
    enum: [5, 7]

  holtek,charge-pump:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      How the DC/DC converter is wired to make VCCA1 from VDD, or "off" if
      VCCA1 is supplied from outside.
    enum: [tripler, doubler, "off"]
    default: tripler

  holtek,no-regulator:
    type: boolean
    description:
      The internal regulator is not used. Contrast control and temperature
      compensation are parts of it.

  holtek,no-divider:
    type: boolean
    description: The bias voltages VLL2 to VLL6 are supplied from outside.

  holtek,no-internal-contrast:
    type: boolean
    description: The resistors at VR and VF alone set the contrast.

  holtek,contrast:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The contrast level that suits the panel. A level adds about 2.25% to the
      regulator's output.
    maximum: 15
    default: 8

  holtek,temperature-coefficient:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      How fast the drive voltage falls as the temperature rises, in hundredths
      of a percent for each degree Celsius.
    enum: [0, 18, 22, 35]
    default: 0

  holtek,fast-clock:
    type: boolean
    description: The oscillator or external clock runs at 50 kHz, not 38.4 kHz.

  holtek,column-flip:
    type: boolean
    description: SEG119 of each chip is its leftmost column, not SEG0.

  holtek,row-flip:
    type: boolean
    description:
      COM0 is the bottom row of the matrix, not the top. The icon line stays on
      COM32.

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
        maximum: 3600000

  retain-state-shutdown:
    type: boolean
    description:
      The glass keeps its picture, and the chip its supplies, after shutdown. An
      icon stays lit only if it has this property itself.

  icons:
    type: object
    description: The static icons that are wired.
    additionalProperties: false

    properties:
      "#address-cells":
        const: 1

      "#size-cells":
        const: 0

    patternProperties:
      "^icon@[0-9a-f]$":
        type: object
        $ref: /schemas/leds/common.yaml#
        unevaluatedProperties: false

        properties:
          reg:
            description:
              0 to 3 are the pins ICON1 to ICON4 of the first chip, 4 to 7 those
              of the second, and so on.
            items:
              - minimum: 0
                maximum: 15

        required:
          - reg

    required:
      - "#address-cells"
      - "#size-cells"

patternProperties:
  # The core schemas would also take a child node of these names.
  "^(clocks|v(dd|lcd)-supply)$":
    not:
      type: object

required:
  - compatible
  - data-gpios
  - strobe-gpios
  - dc-gpios

allOf:
  - if:
      required:
        - holtek,no-regulator
    then:
      properties:
        holtek,contrast: false
        holtek,temperature-coefficient: false

  - if:
      required:
        - holtek,no-internal-contrast
    then:
      properties:
        holtek,contrast: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display-controller {
        compatible = "holtek,ht0610";
        label = "front";
        data-gpios = <&gpio 20 GPIO_ACTIVE_HIGH>, <&gpio 21 GPIO_ACTIVE_HIGH>,
                     <&gpio 22 GPIO_ACTIVE_HIGH>, <&gpio 23 GPIO_ACTIVE_HIGH>,
                     <&gpio 24 GPIO_ACTIVE_HIGH>, <&gpio 25 GPIO_ACTIVE_HIGH>,
                     <&gpio 26 GPIO_ACTIVE_HIGH>, <&gpio 27 GPIO_ACTIVE_HIGH>;
        strobe-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
        dc-gpios = <&gpio 16 GPIO_ACTIVE_HIGH>;
        reset-gpios = <&gpio 12 GPIO_ACTIVE_LOW>;
        vdd-supply = <&reg_3v3>;
        holtek,no-console;
        holtek,contrast = <10>;
        holtek,temperature-coefficient = <18>;

        icons {
            #address-cells = <1>;
            #size-cells = <0>;

            icon@0 {
                reg = <0>;
                label = "alive";
                linux,default-trigger = "heartbeat";
            };
        };
    };
