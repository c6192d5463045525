"""``python -m bigint.compat SCRIPT [ARGS]`` or ``python -m bigint.compat -m MODULE [ARGS]``."""

if __name__ == "__main__":
    from bigint.compat._launcher import main

    main()
