"""Check each search, and run it at each of its depths."""

from collections.abc import Mapping

from reliab.errors import InputError, located
from reliab.glulam.layup import parse_layup
from reliab.glulam.search.stages import MOST_COUNTS, SURE, Layup
from reliab.study.beams.simulation import require_feasible
from reliab.study.beams.stocks import stock_named
from reliab.study.choices.layups.keys import LayupKeys
from reliab.study.choices.layups.rules import economy_of, space_for
from reliab.study.choices.layups.tables import tables_of
from reliab.study.choices.layups.trials import Trials
from reliab.study.choices.under_loads import with_spacing
from reliab.study.core.context import Context, Job, each_entry, gather
from reliab.study.safety.allowances import AllowanceKeys


def _compared(keys: LayupKeys, depths: Mapping[int, Trials]) -> dict[str, Layup]:
    first, found = next(iter(depths.values())), {}
    names = [each.name for each in first.grades]
    for name, text in keys.compare.items():
        with located(f"compare.{name}"):
            found[name] = tuple(map(names.index, parse_layup(text, names)))
            if len(found[name]) not in depths:
                raise InputError(f"it has {len(found[name])} laminations. Add that number to `laminations`.")
    return found


@each_entry
def _prepare_each(name: str, keys: LayupKeys, context: Context) -> Job:
    topic = f"lay-ups {name}"
    with located("stock"):
        stock = stock_named(context, keys.stock)
    names, economy = economy_of(context, keys, stock, topic)
    if keys.needs.beta is None:
        context.unused(topic, "it is for a required β", *keys.present(*AllowanceKeys.model_fields))
    else:
        context = with_spacing(context, bending_only=True, target_beta=keys.needs.beta, **keys.allowances)
    if keys.needs.beta is None and not keys.needs.specified_strength:
        context.warn("no-strength-required", topic, "Only an MOE is required, so the best lay-up may be a weak one.")
    depths, work = {}, []
    for count, span in keys.sizes(stock.keys.thickness):
        space = space_for(context, keys, stock, names, count, topic)
        depths[count] = trials = Trials(
            context=context, name=name, keys=keys, stock=stock, names=names, space=space, economy=economy, span=span
        )
        recipe = trials.beam(tuple(space.starts()[0])).recipe
        work += [(recipe, MOST_COUNTS * trials.count)] if recipe else []
    require_feasible(work, stored=False)
    compared = _compared(keys, depths)
    text = (
        f"A lay-up meets a requirement if it passes it by {SURE:g} standard errors, in {trials.count:,} virtual beams "
        f"on fresh random numbers (seed {context.study.seed + 1}). Not every lay-up is tried."
    )
    context.basis("confirmed-layups", topic, text, "this study")
    return lambda: gather(
        tables_of(trials, {key: each for key, each in compared.items() if len(each) == count})
        for count, trials in depths.items()
    )


def prepare(entries: Mapping[str, LayupKeys], context: Context) -> Job | None:
    job, study = _prepare_each(entries, context), context.study
    listed = {*(study.stocks or {}), *(each.stock for each in (study.beams or {}).values())}
    unlisted = [name for name in dict.fromkeys(each.stock for each in entries.values()) if name not in listed]
    return job and (lambda: gather([job(), *({"grades": stock_named(context, name).table} for name in unlisted)]))
