"""Rewrites scikit_learn.toml beside this file: made-up tables, and what scikit-learn finds in them.

    pip install scikit-learn && python3 core/src/analysis/tests/scikit_learn.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import sklearn
from sklearn.cluster import DBSCAN
from sklearn.decomposition import PCA
from sklearn.linear_model import Lasso, LassoCV
from sklearn.metrics import mutual_info_score
from sklearn.model_selection import PredefinedSplit
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import KBinsDiscretizer, MinMaxScaler, StandardScaler

random = np.random.default_rng(1)
EXACT: dict[str, Any] = {"tol": 1e-13, "max_iter": 1_000_000}


def csv(columns: dict[str, Any]) -> str:
    rows = zip(*columns.values())
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *rows])


def information() -> dict[str, Any]:
    """160 rows get four ranges."""
    bowl, idle = random.permutation(160) - 80, random.permutation(160)
    policy, switch = random.choice(["a", "b", "c", ""], 160), random.integers(0, 2, 160)
    y = (bowl**2 / 2000 + (policy == "b") + 0.3 * switch + random.normal(0, 0.3, 160)).round(5)

    def cut(values: Any) -> Any:
        return KBinsDiscretizer(4, encode="ordinal").fit_transform(values[:, None])[:, 0].astype(int)

    codes = {"bowl": cut(bowl), "idle": cut(idle), "policy": policy, "switch": switch}
    return {
        "table": csv({"max:y": y, "bowl": bowl, "idle": idle, "policy": policy, "switch": switch}),
        "terms": list(codes),
        "bits": [mutual_info_score(own, cut(y)) / np.log(2) for own in codes.values()],
    }


def components() -> dict[str, Any]:
    """The failing rows lie apart in every column, so that all four are used."""
    fails = (np.arange(100) % 2).astype(int)
    x = random.normal(size=(100, 4)) @ random.uniform(-1, 1, (4, 4)) + 3 * fails[:, None]
    x = (x * [1, 10, 100, 0.5]).round(3)
    pca = PCA(2, svd_solver="full")
    scores = pca.fit_transform(StandardScaler().fit_transform(x)[fails == 1])
    return {
        "table": csv({"max:y": fails} | dict(zip("abcd", x.T))),
        "terms": list("abcd"),
        "shares": pca.explained_variance_ratio_.tolist(),
        "loadings": pca.components_.tolist(),
        "scores": scores.T.tolist(),
    }


def front() -> dict[str, Any]:
    """Two stretches and a stray row. Every row is on the front, and they come in its order."""
    x = random.uniform(1, 2, (81, 5)).round(3)
    stretch = np.repeat([0, 1, 2], [40, 40, 1])
    cost = np.where(stretch == 0, 3 * x[:, 0] - x[:, 1], 15 + 2 * x[:, 2] + x[:, 0]) + 20 * (stretch == 2)
    cost = (cost + random.normal(0, 0.2, 81)).round(5)
    x, cost = x[np.argsort(cost)], np.sort(cost)
    objectives = np.column_stack([cost, ((50 - cost) ** 2).round(4)])
    places = MinMaxScaler().fit_transform(objectives)
    reaches = NearestNeighbors(n_neighbors=4).fit(places).kneighbors(places)[0][:, -1]
    radius = max(np.quantile(reaches, 0.9, method="inverted_cdf"), 0.05 * np.sqrt(2))
    labels = DBSCAN(eps=radius, min_samples=4).fit_predict(places)
    fits = []
    for label in range(labels.max() + 1):
        for y in objectives[labels == label].T:
            own, folds = MinMaxScaler().fit_transform(x[labels == label]), PredefinedSplit(np.arange(len(y)) % 5)
            path = LassoCV(alphas=25, eps=1e-3, cv=folds, **EXACT).fit(own, y)
            errors = path.mse_path_.mean(axis=1)
            allowed = errors.min() + path.mse_path_[errors.argmin()].std(ddof=1) / np.sqrt(5)
            fit = Lasso(path.alphas_[errors <= allowed].max(), **EXACT).fit(own, y)
            fits.append([fit.alpha, fit.score(own, y), *fit.coef_])
    return {
        "table": csv({"min:cost": cost, "min:delay": objectives[:, 1]} | dict(zip("abcde", x.T))),
        "terms": list("abcde"),
        "radius": radius,
        "labels": labels.tolist(),
        "fits": fits,
    }


def dbscan() -> dict[str, Any]:
    """Even scatter has many clusters, border points that two could claim, and noise."""
    points = random.uniform(size=(150, 2)).round(3)
    settings = [(0.0505, 3), (0.0805, 5), (0.1205, 9)]
    labels = [DBSCAN(eps=radius, min_samples=least).fit_predict(points).tolist() for radius, least in settings]
    return {"points": points.tolist(), "settings": settings, "labels": labels}


def lasso() -> dict[str, Any]:
    """Correlated columns, and more of them than rows."""
    x = (random.normal(size=(15, 20)) + random.normal(size=(15, 1))).round(2)
    y = (x[:, 0] - 2 * x[:, 3] + random.normal(5, 0.5, 15)).round(2)
    penalties = [0.01, 0.1, 1.0]
    weights = [Lasso(penalty, **EXACT).fit(x, y).coef_.tolist() for penalty in penalties]
    return {"columns": x.T.tolist(), "target": y.tolist(), "penalties": penalties, "weights": weights}


def main() -> None:
    text = f"# Written by scikit_learn.py, with scikit-learn {sklearn.__version__}.\n"
    for case in (information, components, front, dbscan, lasso):
        text += f"\n[{case.__name__}]\n" + "".join(f"{key} = {json.dumps(own)}\n" for key, own in case().items())
    Path(__file__).with_suffix(".toml").write_text(text)


if __name__ == "__main__":
    main()
