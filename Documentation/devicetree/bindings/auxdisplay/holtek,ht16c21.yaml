# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht16c21.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT16C21, HT16C23 and HT16C24 segment LCD controllers

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  I2C controllers for glass of 20, 56 and 72 SEG by 4 COM lines. With 8 COM
  lines, SEG0 to SEG3 become COM4 to COM7. The HT16C21's last SEG shares its
  pin with VLCD. On the others, VLCD and VCCA2 are pads of their own.

properties:
  compatible:
    oneOf:
      - enum:
          - holtek,ht16c21
          - holtek,ht16c23
          - holtek,ht16c24
      - items:
          - const: vinka,vk2c21
          - const: holtek,ht16c21

  reg:
    maxItems: 1
    description:
      The HT16C21 answers at 0x38, the HT16C23 at 0x3e and the HT16C24 at 0x3d.

  holtek,duty:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [4, 8]
    default: 4
    description:
      The number of commons. The HT16C24's 16 are more than a pixel of
      seglcd.yaml can name.

  holtek,bias:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [3, 4, 5]
    description:
      The denominator of the bias ratio. The default is 3 with 4 commons, and 4
      with 8.

  holtek,frame-rate-hz:
    enum: [80, 160]
    default: 80
    description: The frame rate.

  holtek,vlcd-pin:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [supply, resistor, segment, open]
    default: supply
    description: |
      What the board connects to the pin VLCD:
        supply:   VDD or another supply
        resistor: a resistor from VDD
        segment:  the glass, as the last SEG
        open:     nothing
      With the last two the chip adjusts the drive voltage, and may drive the
      pin. On an HT16C23 or HT16C24, segment only turns on the last SEG and
      the adjustment; VLCD and VCCA2 still need a supply.

  holtek,vop-microvolt:
    description:
      The drive voltage that suits the glass; the chip's step at or below it
      applies. The default is the full supply, or holtek,vop-max-microvolt if
      that is lower.

dependentSchemas:
  holtek,vop-max-microvolt:
    anyOf:
      - required: [vlcd-supply]
      - required: [vlcd-microvolt]
      - required: [vdd-supply]
      - required: [vdd-microvolt]

  holtek,vop-microvolt:
    properties:
      holtek,vlcd-pin:
        enum: [segment, open]
    required:
      - holtek,vlcd-pin
    anyOf:
      - required: [vlcd-supply]
      - required: [vlcd-microvolt]
      - required: [vdd-supply]
      - required: [vdd-microvolt]

required:
  - compatible
  - reg

allOf:
  - $ref: seglcd.yaml#

  - not:
      required: ['holtek,drive-current']

  - if:
      not:
        properties:
          compatible:
            contains:
              const: holtek,ht16c24
    then:
      properties:
        holtek,bias:
          enum: [3, 4]

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display-controller@38 {
            compatible = "holtek,ht16c21";
            reg = <0x38>;
            vdd-supply = <&vdd_3v3>;
            holtek,vlcd-pin = "segment";
            holtek,vop-microvolt = <3000000>;

            icons {
                #address-cells = <1>;
                #size-cells = <0>;

                icon@0 {
                    reg = <0>;
                    label = "bell";
                    segments = <19 0>;
                };
            };
        };
    };
