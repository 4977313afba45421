"""The fast model and the public function for each rule and kind of pick that has them."""

from collections.abc import Callable

from explorer.analysis.budget.core_models import AnchoredCore, CollapsedCore
from explorer.analysis.budget.cores import anchored_core, collapsed_core
from explorer.analysis.budget.model import Model
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS, PickKind
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.ties.adding import AddedTies
from explorer.analysis.budget.ties.cutting import CutTiesModel
from explorer.analysis.budget.ties.functions import add_ties, cut_ties
from explorer.analysis.budget.ties.kinds import CUT_TIES, NEW_TIES
from explorer.analysis.budget.truss_models import AnchoredTruss, CollapsedTruss
from explorer.analysis.budget.trusses import anchored_truss, collapsed_truss
from explorer.rules import Rule, Threshold, Truss
from explorer.rules.amounts import ByVertex

Solver = Callable[..., BudgetResult]

_PROBLEMS: dict[tuple[type[Rule], PickKind], tuple[type[Model], Solver]] = {
    (Threshold, ANCHORS): (AnchoredCore, anchored_core),
    (Threshold, COLLAPSERS): (CollapsedCore, collapsed_core),
    (Truss, ANCHORS): (AnchoredTruss, anchored_truss),
    (Truss, COLLAPSERS): (CollapsedTruss, collapsed_truss),
    (Threshold, NEW_TIES): (AddedTies, add_ties),
    (Threshold, CUT_TIES): (CutTiesModel, cut_ties),
}


def function_for(rule: Rule, kind: PickKind) -> Solver:
    """The public function, which takes ``rule.arguments()``."""
    return _PROBLEMS[type(rule), kind][1]


def model_for(rule: Rule, kind: PickKind, value: ByVertex | None = None) -> Model:
    return _model_class(rule, kind)(rule, kind, value)


def baselines_for(rule: Rule, kind: PickKind) -> tuple[str, ...]:
    return _model_class(rule, kind).baselines


def _model_class(rule: Rule, kind: PickKind) -> type[Model]:
    return _PROBLEMS.get((type(rule), kind), (Model,))[0]
