from rngbattery._cli.main import main

main(prog_name="rngbattery")
