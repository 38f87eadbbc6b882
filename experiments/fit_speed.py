"""What the vectorizer's quick search saves and loses on the movie reviews: processor time, cost and accuracy."""

import time

import numpy as np
from sklearn.model_selection import StratifiedKFold

from dracula_milp import DraculaVectorizer
from instances import experiment_parser, load_instance
from learning import accuracy, pick
from tables import print_header, print_row

SETTINGS = {"defaults": {}, "gap=0": {"gap": 0}}


def main() -> None:
    parser = experiment_parser(__doc__)
    parser.add_argument("corpora", nargs="*", default=["mr2222", "mr"], help="mr, or mrN for N of its sentences")
    parser.add_argument("--folds", type=int, choices=range(1, 11), default=3, metavar="N", help="of ten (default: 3)")
    args = parser.parse_args()
    DraculaVectorizer().fit(load_instance("mr2000", args.data).documents)  # loads the kernels, off the clock
    print_header(["sentences fitted", "setting", "processor seconds", "cost", "columns", "accuracy"])
    for name in args.corpora:
        documents = load_instance(name, args.data).documents
        labels = (np.arange(len(documents)) < len(documents) // 2).astype(int)
        folds = list(StratifiedKFold(10, shuffle=True, random_state=args.seed).split(documents, labels))[: args.folds]
        for label, setting in SETTINGS.items():
            rows = []
            for fold in folds:
                started = time.process_time()
                vectorizer = DraculaVectorizer(seed=args.seed, **setting).fit(pick(documents, fold[0]))
                seconds, matrix = time.process_time() - started, vectorizer.transform(documents)
                rows.append(
                    [seconds, vectorizer.summary_["objective"], matrix.shape[1], accuracy(matrix, labels, fold)]
                )
            seconds, cost, columns, score = np.mean(rows, axis=0).tolist()
            print_row([len(folds[0][0]), label, seconds, round(cost), round(columns), round(score, 1)])


if __name__ == "__main__":
    main()
