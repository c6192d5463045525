"""Measures bigint beside its peers. In the checkout, each of these commands takes ``--help``:

python -m benchmarks            large numbers, modular powers, factoring, memory and latency
python -m benchmarks.grid       every operator and scalar function, from 8 to 50,000 bits
python -m benchmarks.programs   whole programs, on gmpy2 and on bigint.compat
python -m benchmarks.classic    the multiplication algorithms, side by side
python -m benchmarks.report     redraws the manual's charts and tables from the saved results
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
