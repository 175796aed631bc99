"""`python -m grammardsl_tui` is the same as `grammardsl`."""

from grammardsl_tui.main import main

main()
