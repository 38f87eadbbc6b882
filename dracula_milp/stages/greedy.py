"""A good answer early: a greedy dictionary, and a bound that needs no program."""

from dracula_milp.bounds.certificate import trivial_certificate
from dracula_milp.run.driver import Stage, Until
from dracula_milp.run.run import Run
from dracula_milp.search.starts import greedy_starts


def _offer_greedy_dictionaries(run: Run) -> None:
    run.tick("search")
    for strings in greedy_starts(run.instance, lambda: run.clock.halted):
        run.standing.offer(run.route.cover(strings))
    run.tick()


def _certify_growth(run: Run) -> None:
    certificate, standing = trivial_certificate(run.instance), run.standing
    bound = run.route.proved_by(certificate)
    if standing.own_bound is None or bound > standing.own_bound:
        standing.certify(certificate, bound)


def _has_standard_costs(run: Run) -> bool:
    return run.route.table is None


GREEDY = Stage("the greedy start", _offer_greedy_dictionaries, _has_standard_costs)
GROWTH_BOUND = Stage("the growth bound", _certify_growth, _has_standard_costs, Until.NEVER)
