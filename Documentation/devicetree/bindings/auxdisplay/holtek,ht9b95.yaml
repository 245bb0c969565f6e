# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht9b95.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT9B95 segment LCD controllers

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  I2C controllers with adjustable drive voltage. The HT9B95A drives 35 SEG by
  8 COM lines. The HT9B95B, and the HT9B95G, which is its chip-on-glass form,
  drive 39 by 8 or 43 by 4. The A is no subset of the B, since its registers
  are at other addresses.

properties:
  compatible:
    oneOf:
      - enum:
          - holtek,ht9b95a
          - holtek,ht9b95b
      - items:
          - const: holtek,ht9b95g
          - const: holtek,ht9b95b
      - const: holtek,ht9b95g
        deprecated: true

  reg:
    maxItems: 1
    description: The chip answers at 0x3e.

  holtek,duty:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [4, 8]
    default: 8
    description: The number of commons.

  holtek,bias:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [3, 4]
    description: The denominator of the bias ratio, which the duty fixes.

  holtek,frame-rate-hz:
    enum: [50, 64, 71, 80]
    default: 80
    description: The frame rate.

  holtek,waveform:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [a, b]
    default: b
    description: A-type or B-type inversion. B draws less current.

  holtek,vop-microvolt:
    minimum: 2500000
    description:
      The drive voltage that suits the glass, which may fall between the chip's
      steps; the step below it then applies. The default is the full VLCD, or
      holtek,vop-max-microvolt if that is lower.

dependentSchemas:
  holtek,vop-max-microvolt:
    anyOf:
      - required: [vlcd-supply]
      - required: [vlcd-microvolt]

  holtek,vop-microvolt:
    anyOf:
      - required: [vlcd-supply]
      - required: [vlcd-microvolt]

required:
  - compatible
  - reg

allOf:
  - $ref: seglcd.yaml#

  - if:
      properties:
        compatible:
          contains:
            const: holtek,ht9b95a
    then:
      properties:
        holtek,duty:
          const: 8

  - if:
      properties:
        holtek,duty:
          const: 4
      required:
        - holtek,duty
    then:
      properties:
        holtek,bias:
          const: 3
    else:
      properties:
        holtek,bias:
          const: 4

unevaluatedProperties: false

examples:
  - |
    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display-controller@3e {
            compatible = "holtek,ht9b95g", "holtek,ht9b95b";
            reg = <0x3e>;
            vdd-supply = <&vdd_3v3>;
            vlcd-supply = <&vdd_5v0>;
            holtek,duty = <4>;
            holtek,vop-microvolt = <3300000>;
            holtek,vop-max-microvolt = <3600000>;

            icons {
                #address-cells = <1>;
                #size-cells = <0>;

                icon@0 {
                    reg = <0>;
                    label = "alive";
                    linux,default-trigger = "heartbeat";
                    segments = <42 3>;
                };
            };
        };
    };
