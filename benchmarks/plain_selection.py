"""The baseline for item sets: one binary per item and stimulus, on GLPK's default settings.

Takes a bank and a spec of `count` rules with a `maximize` goal. Prints the optimum, and the
seconds that GLPK alone took.
"""

import sys
import time

import swiglpk as glpk

from sphinx_testform import load_bank, load_spec
from sphinx_testform.items import irt

bank, spec = load_bank(sys.argv[1]), load_spec(sys.argv[2])
items = {id_: column for column, id_ in enumerate(bank.items, 1)}
stimuli = {id_: column for column, id_ in enumerate(bank.sets, len(items) + 1)}
problem = glpk.glp_create_prob()
glpk.glp_add_cols(problem, len(items) + len(stimuli))
for column in (*items.values(), *stimuli.values()):
    glpk.glp_set_col_kind(problem, column, glpk.GLP_BV)


def add_row(terms: dict[int, int], low: int | None, high: int | None) -> None:
    row = glpk.glp_add_rows(problem, 1)
    columns, values = glpk.intArray(len(terms) + 1), glpk.doubleArray(len(terms) + 1)
    for index, (column, value) in enumerate(terms.items(), 1):
        columns[index], values[index] = column, float(value)
    glpk.glp_set_mat_row(problem, row, len(terms), columns, values)
    if low is None or high is None:
        kind = glpk.GLP_UP if low is None else glpk.GLP_LO
    else:
        kind = glpk.GLP_FX if low == high else glpk.GLP_DB
    glpk.glp_set_row_bnds(problem, row, kind, low or 0, high or 0)


add_row(dict.fromkeys(items.values(), 1), spec.length, spec.length)
for rule in spec.rules:
    if rule.each == "stimulus":
        for stimulus, members in bank.sets.items():
            chosen = {items[id_]: 1 for id_ in members}
            add_row(chosen | {stimuli[stimulus]: -rule.min}, 0, None)
            add_row(chosen | {stimuli[stimulus]: -rule.max}, None, 0)
        continue
    groups = {}
    for id_, row in bank.rows(rule.unit).items():
        if rule.matches(row):
            groups.setdefault(row.get(rule.each), {})[(items | stimuli)[id_]] = 1
    for terms in groups.values():
        add_row(terms, rule.min, rule.max)

parameters = [item.parameters for item in bank.items.values()]
information = irt.evaluate_curves(
    "information", parameters, spec.objectives[0].theta, spec.irt_scale
)
glpk.glp_set_obj_dir(problem, glpk.GLP_MAX)
for column, value in enumerate(information.sum(axis=1), 1):
    glpk.glp_set_obj_coef(problem, column, float(value))
glpk.glp_term_out(glpk.GLP_OFF)
start = time.perf_counter()
glpk.glp_simplex(problem, None)
glpk.glp_intopt(problem, None)
print(glpk.glp_mip_obj_val(problem), time.perf_counter() - start)
