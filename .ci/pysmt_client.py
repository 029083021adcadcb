"""Drives `synth solve` on a pipe from pySMT's generic solver.

Usage: pysmt_client.py SYNTH
"""

import sys
from fractions import Fraction

from pysmt.logics import QF_UFLIRA
from pysmt.shortcuts import GT, LT, Equals, Int, Plus, Real, Solver, Symbol, Times, get_env
from pysmt.typing import INT, REAL


def main() -> None:
    get_env().factory.add_generic_solver("synth", [sys.argv[1], "solve"], [QF_UFLIRA])
    x, y, r = Symbol("x", INT), Symbol("an odd name", INT), Symbol("r", REAL)
    with Solver(name="synth", logic=QF_UFLIRA) as solver:
        solver.add_assertion(Equals(Plus(x, y), Int(-7)))
        solver.add_assertion(Equals(x, Plus(y, Int(1))))
        solver.add_assertion(Equals(Times(Real(3), r), Real(-2)))
        assert solver.solve()
        solver.push()
        solver.add_assertion(GT(x, Int(0)))
        assert not solver.solve()
        solver.pop()
        assert solver.is_sat(LT(x, Int(0)))
        assert solver.solve()
        # pySMT leaves the line break after a value unread, with any solver, so values come last.
        assert [solver.get_py_value(term) for term in (x, y, r)] == [-3, -4, Fraction(-2, 3)]
    print("pySMT: the conversation went as expected")


if __name__ == "__main__":
    main()
