from dripkit.cli import main

main(prog_name="dripkit")
