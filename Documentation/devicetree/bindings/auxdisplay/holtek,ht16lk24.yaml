# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/holtek,ht16lk24.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Holtek HT16LK24 segment LCD, keypad and LED controller

maintainers:
  - Holteklcd maintainers <maintainers@users.noreply.holteklcd.example>

description:
  An I2C or SPI controller for 67 SEG by up to 4 COM lines, or for SEG4 to SEG66
  by 8. Up to 16 pins, from SEG66 downwards, can serve instead as LED outputs,
  then scan outputs, then key inputs. How many do follows from the LEDs and the
  keypad described here.

properties:
  compatible:
    const: holtek,ht16lk24

  reg:
    maxItems: 1
    description: On I2C the chip answers at 0x3d.

  interrupts:
    maxItems: 1
    description: The pin INT, which signals a key by a level of either polarity.

  reset-gpios:
    maxItems: 1
    description: The pin RSTB, active low.

  spi-max-frequency:
    maximum: 4000000

  spi-cpha:
    type: boolean

  spi-cpol:
    type: boolean

  spi-3wire:
    type: boolean
    description:
      DIO is wired through a resistor to a controller with one data line.
      Otherwise it is wired to MISO, and through a resistor to MOSI.

  holtek,duty:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2, 3, 4, 8]
    default: 4
    description: The number of commons.

  holtek,bias:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [1, 2, 3, 4]
    description:
      The denominator of the bias ratio. For the five duties the defaults are
      1, 2, 3, 3 and 4.

  holtek,frame-rate-hz:
    description: The frame rate. The default is the lowest.

  holtek,vop-microvolt:
    minimum: 2400000
    description:
      The drive voltage that suits the glass, which may fall between the chip's
      steps; the step below it then applies. The default is the full VLCD, or
      holtek,vop-max-microvolt if that is lower.

  keypad,num-rows:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 4
    description: The number of scan outputs; row 0 is KS0.

  keypad,num-columns:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16
    description:
      The number of key inputs; column 0 is the first pin after the scan
      outputs, whatever its K number.

  linux,keymap:
    minItems: 1
    maxItems: 48

  holtek,direct-keys:
    type: boolean
    description:
      Each key joins an input to VLCD. They form row 0, with no scan output.

  holtek,key-diodes:
    type: boolean
    description: Each key of the matrix has a diode, so there are no ghost keys.

  debounce-delay-ms:
    enum: [4, 8, 12, 16]
    default: 8
    description: The scan cycle. A key counts when two scans in a row find it.

  poll-interval:
    description:
      For a board on which INT is not wired. A held key shows again only after
      two scans, which a slow oscillator stretches, so the least, and the
      default, is three times debounce-delay-ms.

  autorepeat: true

  wakeup-source:
    type: boolean

  leds:
    type: object
    additionalProperties: false

    properties:
      '#address-cells':
        const: 1

      '#size-cells':
        const: 0

    patternProperties:
      '^led@[0-9ab]$':
        type: object
        $ref: /schemas/leds/common.yaml#
        unevaluatedProperties: false

        properties:
          reg:
            description: The number of the LED pin. All below it are LED pins too.
            items:
              - maximum: 11

        required:
          - reg

    required:
      - '#address-cells'
      - '#size-cells'

dependencies:
  holtek,direct-keys: [ 'keypad,num-columns' ]
  keypad,num-columns: [ 'linux,keymap' ]
  keypad,num-rows: [ 'keypad,num-columns' ]
  linux,keymap: [ 'keypad,num-columns' ]

dependentSchemas:
  holtek,vop-max-microvolt:
    anyOf:
      - required: [ vlcd-supply ]
      - required: [ vlcd-microvolt ]

  holtek,vop-microvolt:
    anyOf:
      - required: [ vlcd-supply ]
      - required: [ vlcd-microvolt ]

required:
  - compatible
  - reg

allOf:
  - $ref: seglcd.yaml#
  - $ref: /schemas/input/input.yaml#
  - $ref: /schemas/input/matrix-keymap.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

  - if:
      properties:
        holtek,duty:
          const: 3
      required:
        - holtek,duty
    then:
      properties:
        holtek,frame-rate-hz:
          enum: [68, 91, 137, 182]
    else:
      properties:
        holtek,frame-rate-hz:
          enum: [64, 85, 128, 171]

  - if:
      required:
        - holtek,direct-keys
    then:
      properties:
        keypad,num-rows:
          const: 1
    else:
      dependencies:
        keypad,num-columns: [ 'keypad,num-rows' ]

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/input/input.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        display-controller@3d {
            compatible = "holtek,ht16lk24";
            reg = <0x3d>;
            label = "front";
            interrupt-parent = <&gpio>;
            interrupts = <17 IRQ_TYPE_LEVEL_LOW>;
            reset-gpios = <&gpio 27 GPIO_ACTIVE_LOW>;
            vdd-supply = <&vdd_3v3>;
            vlcd-supply = <&vdd_5v0>;
            holtek,vop-microvolt = <3300000>;
            backlight = <&lamp>;
            autorepeat;
            wakeup-source;

            /* SEG66 and 65 are LEDs, 64 and 63 the rows, 62 and 61 the columns. */
            keypad,num-rows = <2>;
            keypad,num-columns = <2>;
            linux,keymap = <MATRIX_KEY(0, 0, KEY_UP)>, <MATRIX_KEY(0, 1, KEY_DOWN)>,
                           <MATRIX_KEY(1, 0, KEY_ENTER)>, <MATRIX_KEY(1, 1, KEY_ESC)>;

            leds {
                #address-cells = <1>;
                #size-cells = <0>;

                lamp: led@0 {
                    reg = <0>;
                    label = "backlight";
                };

                led@1 {
                    reg = <1>;
                    label = "alive";
                    linux,default-trigger = "heartbeat";
                };
            };

            lines {
                #address-cells = <1>;
                #size-cells = <0>;

                line@0 {
                    reg = <0>;
                    #address-cells = <1>;
                    #size-cells = <0>;

                    digit@0 {
                        reg = <0>;
                        segments = <0 3>, <0 2>, <0 1>, <0 0>, <1 1>, <1 3>, <1 2>;
                        dot = <1 0>;
                    };
                };
            };
        };
    };

  - |
    #include <dt-bindings/input/input.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display-controller@0 {
            compatible = "holtek,ht16lk24";
            reg = <0>;
            spi-max-frequency = <4000000>;
            spi-cpha;
            spi-cpol;
            spi-3wire;
            holtek,duty = <8>;
            holtek,frame-rate-hz = <85>;

            holtek,direct-keys;
            keypad,num-columns = <2>;
            linux,keymap = <MATRIX_KEY(0, 0, KEY_MENU)>, <MATRIX_KEY(0, 1, KEY_SELECT)>;
            debounce-delay-ms = <12>;
            poll-interval = <100>;
        };
    };
