# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht1621.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT1621 and HT1622 segment LCD controllers

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  Controllers on a three-wire bus of GPIOs. The HT1621 drives 32 SEG by up to
  4 COM lines, and the HT1622 32 by 8. The pin RD is not used. Two chips cannot
  share a line.

properties:
  compatible:
    oneOf:
      - enum:
          - holtek,ht1621
          - holtek,ht1622
      - items:
          - const: titanmec,tm1621
          - const: holtek,ht1621

  cs-gpios:
    description: The pin CS, active low.
    maxItems: 1

  wr-gpios:
    description:
      The pin WR, flagged active high. The chip takes a bit as it rises. An
      HT1622 allows 125 us between two edges, so its WR and DATA cannot be on a
      slow expander.
    maxItems: 1

  data-gpios:
    description: The pin DATA, active high.
    maxItems: 1

  vlcd-supply:
    description: What the glass sees. It may not exceed VDD.

  holtek,duty:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3, 4, 8]
    description: The number of commons.

  holtek,bias:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [2, 3, 4]
    description: The denominator of the bias ratio.

dependentSchemas:
  holtek,vop-max-microvolt:
    anyOf:
      - required: [vlcd-supply]
      - required: [vlcd-microvolt]
      - required: [vdd-supply]
      - required: [vdd-microvolt]

required:
  - compatible
  - cs-gpios
  - wr-gpios
  - data-gpios

allOf:
  - $ref: seglcd.yaml#

  - not:
      required: ['holtek,drive-current']

  - if:
      properties:
        compatible:
          contains:
            const: holtek,ht1622
    then:
      properties:
        holtek,duty:
          const: 8
        holtek,bias:
          const: 4
    else:
      properties:
        holtek,duty:
          enum: [2, 3, 4]
          default: 4
        holtek,bias:
          enum: [2, 3]
          default: 3

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    display-controller {
        compatible = "holtek,ht1621";
        cs-gpios = <&gpio 8 GPIO_ACTIVE_LOW>;
        wr-gpios = <&gpio 11 GPIO_ACTIVE_HIGH>;
        data-gpios = <&gpio 10 GPIO_ACTIVE_HIGH>;
        holtek,refresh-ms = <1000>;

        icons {
            #address-cells = <1>;
            #size-cells = <0>;

            icon@0 {
                reg = <0>;
                label = "battery";
                segments = <6 0>, <8 0>, <10 0>;
            };
        };
    };
