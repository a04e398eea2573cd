"""Scoring discovered movements against labels that discovery did not see."""

from collections import Counter, defaultdict

from sklearn.metrics import adjusted_rand_score


def overlap(one, other):
    """Intersection over union of two labels' times."""
    both = min(one.end, other.end) - max(one.start, other.start)
    return both / (max(one.end, other.end) - min(one.start, other.start))


def rand_index(found, truth):
    """The adjusted Rand index between the true names and the clusters, over the true intervals.

    Each interval takes the cluster of the movement that shares the most time with it. One that
    shares none is a cluster of its own.
    """
    names, clusters = [], []
    for movements, labels in zip(found, truth, strict=True):
        for label in labels:
            shared = [
                (min(m.end, label.end) - max(m.start, label.start), m.name) for m in movements
            ]
            seconds, cluster = max(shared, default=(0, ""))
            names.append(label.name)
            clusters.append(cluster if seconds > 0 else f"missed {len(names)}")
    return adjusted_rand_score(names, clusters)


def score_movements(found, truth):
    """Precision, recall, F1, purity, and purity with every unmatched movement counted wrong.

    Both arguments hold a list of labels for each recording. A movement matches a true interval not
    yet matched if their intersection over union is at least 0.5. Purity is the share of the matches
    that bear their cluster's commonest true name.
    """
    clusters = defaultdict(Counter)
    for movements, labels in zip(found, truth, strict=True):
        waiting = list(labels)
        for movement in movements:
            if match := next((each for each in waiting if overlap(movement, each) >= 0.5), None):
                waiting.remove(match)
                clusters[movement.name][match.name] += 1
    matches = sum(names.total() for names in clusters.values())
    pure = sum(max(names.values()) for names in clusters.values())
    offered, wanted = sum(map(len, found)), sum(map(len, truth))
    f1 = 2 * matches / (offered + wanted)
    return matches / offered, matches / wanted, f1, pure / max(matches, 1), pure / offered
