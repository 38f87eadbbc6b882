"""dracula-milp features: write the documents' Top or Flat features."""

import argparse
from typing import TYPE_CHECKING, Any

from dracula_milp.cli.arguments import (
    add_input_arguments,
    add_model_arguments,
    add_saved_file_arguments,
    add_solver_arguments,
    check_outputs,
    read_input,
    read_saved,
    solve_keywords,
)
from dracula_milp.cli.columns import add_column_arguments, column_rules, dictionary_of, rho_of
from dracula_milp.cli.option_table import INPUT_OPTIONS, MODEL_OPTIONS, PRESET, SOLVER_OPTIONS, given
from dracula_milp.cli.partitions import add_cluster_arguments, apply_by_partition
from dracula_milp.cli.terminal import INTERRUPTED, clear_progress, on_terminal, show_progress, tell
from dracula_milp.core.checks import flag
from dracula_milp.core.errors import InputError, SolverError, warn
from dracula_milp.store.destinations import STDOUT, check_destinations, descriptor_of, is_stream
from dracula_milp.store.features import FORMATS, format_of, read_labels, write_features

if TYPE_CHECKING:
    from dracula_milp.core.corpus import Corpus
    from dracula_milp.core.result import Result

Written = tuple[Any, list[str], int, int]  # a matrix, its names, and the tokens that are unknown or lost their column


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="FILE", help="the matrix: .npz, .mtx or .svm; - for standard output")
    add("--output-format", choices=sorted(set(FORMATS.values())), help="its format, where its name does not tell")
    add("--names", metavar="FILE", help="the column names, one per line (default: the output's name plus .names)")
    add("--labels", metavar="FILE", help="SVMlight's targets, one number per document (default: all 0)")
    add("--features", choices=("flat", "top"), default="flat", help="whether entries count for their parts too (flat)")
    add("--rho", type=float, metavar="R", help="the weight of each step down in flat features (default: 1)")
    add("--fractional", action="store_true", help="count the relaxation's pointers; --method defaults to relax")
    add("--divide-by-t", action="store_true", help="with --fractional: divide each entry's parts by its t")
    add("--dictionary", dest="file", metavar="FILE", help="solve nothing: apply this saved result to the input")
    add("--save", metavar="FILE", help="also save the solve's result, for --dictionary")
    add("--quiet", action="store_true", help="show no progress and no summary")
    add_column_arguments(parser)
    add_cluster_arguments(parser)
    add_input_arguments(parser, required=False)
    add_model_arguments(parser)
    add_solver_arguments(parser)
    add_saved_file_arguments(parser, positional=False)


def run(args: argparse.Namespace) -> int:
    from dracula_milp.core.result import Status
    from dracula_milp.report.wording import counted

    kind = args.output_format or format_of(args.output)
    _check_flags(args, kind)
    keywords = solve_keywords(args)
    names_path = args.names or (None if is_stream(args.output) else f"{args.output}.names")
    outputs = [path for path in (args.output, names_path, args.save) if path is not None]
    check_outputs(args, *outputs)
    if sum(descriptor_of(path) == STDOUT for path in outputs) > 1:
        raise InputError("only one of -o, --names and --save can go to standard output")
    labels = []
    if args.labels is not None:
        check_destinations(outputs, [args.labels])
        labels = read_labels(args.labels)

    saved = None if args.file is None else read_saved(args, args.file)
    if args.workers is not None or args.scheduler is not None:
        return apply_by_partition(args, saved, kind, names_path, labels)
    if saved is None:
        corpus, steps = _read_to_solve(args)
        keywords |= steps
    else:
        corpus = _read_as_saved(args, saved.compression.corpus)
    if labels and len(labels) != len(corpus):
        raise InputError(f"{args.labels} has {len(labels):,} labels for {len(corpus):,} documents")
    result = saved or _solve(args, corpus, keywords)
    matrix, names, skipped, dropped = (_fractional if args.fractional else _binary)(args, result, corpus)
    write_features(matrix, args.output, kind, names, names_path, labels)

    if 2 * skipped > corpus.n_tokens:
        warn(f"{skipped:,} of the {corpus.n_tokens:,} tokens are not in the dictionary: is it meant for this text?")
    if not args.quiet:
        shape = f"{counted(matrix.shape[0], 'row')}, {counted(len(names), 'column')}"
        lost = f", {counted(dropped, 'token')} lost with dropped columns" if dropped else ""
        tell(f"{args.output}: {shape}, {counted(skipped, 'unknown token')} skipped{lost}")
    return INTERRUPTED if saved is None and result.status is Status.INTERRUPTED else 0


def _check_flags(args: argparse.Namespace, kind: str) -> None:
    from dracula_milp.learn.features import check_features

    if args.features == "top" and (args.rho is not None or args.divide_by_t):
        raise InputError("--rho and --divide-by-t apply to --features flat only")
    check_features(args.features, rho_of(args))
    column_rules(args)
    if args.divide_by_t and not args.fractional:
        raise InputError("--divide-by-t needs --fractional")
    if args.fractional and args.method not in (None, "relax", "search"):
        raise InputError("--fractional needs --method relax or search")
    if args.labels is not None and kind != "svmlight":
        raise InputError("only the SVMlight format holds --labels")
    if args.file is None:
        if not args.inputs:
            raise InputError("name an INPUT to solve, or a saved result with --dictionary")
        return
    if args.fractional:
        raise InputError("--fractional needs a new solve: a saved result holds only the binary compression")
    flags = {option.name: option.flag for option in (PRESET, *MODEL_OPTIONS, *SOLVER_OPTIONS)}
    for name in (*flags, "save"):
        if getattr(args, name, None) is not None:
            raise InputError(f"{flags.get(name, flag(name))} has no use with --dictionary, which solves nothing")


def _read_to_solve(args: argparse.Namespace) -> tuple["Corpus", dict[str, Any]]:
    """A document for each row, and the steps that are left to the solve: a text's words share its row."""
    reading = given(args, INPUT_OPTIONS)
    if reading.get("docs") != "word":
        return read_input(args), {}
    steps = {name: value for name, value in reading.items() if name in ("docs", "lowercase", "rare")}
    return _read_unprepared(args, reading.get("tokens", "char"), "line"), steps


def _read_as_saved(args: argparse.Namespace, fitted: "Corpus") -> "Corpus":
    """The input split as the fitted corpus was. The dictionary itself applies the lossy steps."""
    steps = fitted.preparation
    for name in ("tokens", "lowercase", "rare"):
        if getattr(args, name) not in (None, getattr(steps, name)):
            raise InputError(f"{flag(name)} differs from the saved dictionary's, which applies: leave it out")
    if not args.inputs:
        return fitted
    in_records = steps.docs == "record" or args.column is not None or args.format not in (None, "text")
    docs = args.docs or (None if in_records else steps.docs)
    return _read_unprepared(args, steps.tokens, "line" if docs == steps.docs == "word" else docs)


def _read_unprepared(args: argparse.Namespace, tokens: str, docs: str | None) -> "Corpus":
    reading = {"tokens": tokens, "docs": docs, "lowercase": None, "rare": None}
    return read_input(argparse.Namespace(**vars(args) | reading))


def _solve(args: argparse.Namespace, corpus: "Corpus", keywords: dict[str, Any]) -> "Result":
    from dracula_milp.cli.keeping import checkpoint_writer, save_final
    from dracula_milp.methods.solve import solve

    if args.fractional:
        keywords = {"method": "relax", **keywords}
        _check_listable(corpus, keywords)
    progress = show_progress if on_terminal() and not args.quiet else None
    try:
        result = solve(corpus, progress=progress, checkpoint=checkpoint_writer(args.save), **keywords)
    finally:
        clear_progress()
    if args.save is not None:
        save_final(result, args.save)
    if not args.quiet:
        gap = "unknown" if result.gap is None else f"{result.gap:.2%}"
        tell(f"solved: status {result.status.value}, cost {result.objective:,.10g}, gap {gap}")
    return result


def _check_listable(corpus: "Corpus", keywords: dict[str, Any]) -> None:
    """The search would run on any input, and only then turn out to have no fractional solution."""
    from dracula_milp.core.options import Options
    from dracula_milp.problem.build import build_instance
    from dracula_milp.problem.size import can_list

    instance = build_instance(corpus, Options.from_keywords(**keywords))
    if not can_list(instance.size, instance.options):
        raise InputError(
            f"--fractional needs all {instance.size.n_pointers:,} pointers of the model, which is past the limit: "
            "leave it out, set a smaller --max-n, or raise --max-pointers if the memory is there"
        )


def _binary(args: argparse.Namespace, result: "Result", corpus: "Corpus") -> Written:
    dictionary = dictionary_of(args, result)
    matrix, skipped = dictionary.apply(corpus)
    dropped = 0 if args.quiet else int(dictionary.count_dropped(corpus).sum())
    return matrix, dictionary.names, int(skipped.sum()), dropped


def _fractional(args: argparse.Namespace, result: "Result", corpus: "Corpus") -> Written:
    from dracula_milp.core.result import Status
    from dracula_milp.learn.columns import finished, kept_columns
    from dracula_milp.learn.features import Features, summed_by_text

    if result.fractional is None:
        if result.status is Status.INTERRUPTED:
            raise KeyboardInterrupt
        raise SolverError("the solve ended with no fractional solution: allow more time, or use --method search")
    features = Features(result.fractional)
    matrix = features.top() if args.features == "top" else features.flat(rho_of(args), divide_by_t=args.divide_by_t)
    kept = kept_columns(matrix, column_rules(args))
    if result.compression.corpus.preparation.docs == "word":
        matrix = summed_by_text(matrix, corpus)
    return finished(matrix, kept, args.binary), [features.names[column] for column in kept], 0, 0
