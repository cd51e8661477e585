configuration:
  board:
    name: Board
    description: The common TM1638 module with eight digits, LEDs and keys is led-key.
  stb:
    name: STB pin
    description: Such as GPIO17. Leave it empty for a module with no STB, such as a TM1637.
  clk:
    name: CLK pin
    description: Such as GPIO27. With all three pins empty, the panel is simulated.
  dio:
    name: DIO pin
    description: Such as GPIO22. This is the line's name, not its place on the header.
  gpiochip:
    name: GPIO chip
    description: Only for a machine whose lines have no names, where the pins are numbers.
  node:
    name: Node
    description: This machine's name in MQTT topics. If you change it later, you get a new device.
