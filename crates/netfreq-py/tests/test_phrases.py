import math
import random
import re

import pandas
import pytest

import netfreq
from support import rows_by_definition

STORIES = [
    "I love New York, and the U.S. market.",
    "Is NEW YORK big? The U.S. market grew 3.5 percent.",
    "Is NEW YORK big? The U.S. market grew 3.5 percent.",
    "They left new york with 3.5 percent.",
]
TERMS = ["3.5 percent", "new york", "the u.s. market"]


def strings(rows):
    return sorted(row.string for row in rows)


def test_scores_follow_their_definition():
    generator = random.Random(3)
    for _ in range(30):
        text = "".join(generator.choices("abc", k=generator.randrange(2, 40)))

        def freq(part, text=text):
            return sum(text.startswith(part, start) for start in range(len(text)))

        corpus = netfreq.Corpus(text)
        rows = list(corpus.all(columns=["string", "nf", "freq", "len", "cohesion", "score"]))
        assert [row[:4] for row in rows] == rows_by_definition([text])
        for string, nf, count, length, cohesion, score in rows:
            splits = [freq(string[:at]) * freq(string[at:]) for at in range(1, length)]
            assert cohesion == pytest.approx(
                math.log(count * len(text) / max(splits)) if splits else 0
            )
            assert score == pytest.approx(
                max(0, cohesion) * math.log((1 + nf) * count) / length**0.5
            )
        for by in ("nf", "freq", "len", "score"):
            best = sorted(rows, key=lambda row, by=by: (-getattr(row, by), -row.len))[:3]
            assert list(corpus.top(3, by=by, columns=rows[0]._fields if rows else ["nf"])) == best
        assert corpus.frequencies(["a", "ab", "x"]) == [freq("a"), freq("ab"), 0]
        assert corpus.frequency(text) == 1


def test_documents_and_files_need_no_options(tmp_path):
    path = tmp_path / "stories.txt"
    path.write_text("\n".join(STORIES))
    for source in (STORIES, iter(STORIES), pandas.Series(STORIES), path.read_text(), path, [path]):
        assert strings(netfreq.phrases(source)) == TERMS
    assert strings(netfreq.phrases(["我爱北京。", "北京很大\uff0c上海也大。", "去上海"])) == [
        "上海",
        "北京",
    ]
    assert strings(netfreq.phrases([[1, 2, 3], [4, 1, 2]])) == [(1, 2)]
    frame = netfreq.phrases(STORIES, 1, columns=["string", "score"]).to_pandas()
    assert (len(frame), frame["score"].dtype) == (1, "float64")


def test_any_option_overrides_its_choice():
    assert strings(netfreq.phrases(STORIES, casefold=False)) == ["3.5 percent", "U.S. market"]
    assert "is new york big" in strings(netfreq.phrases(STORIES, unique_docs=False))
    assert strings(netfreq.phrases(STORIES, break_at=[r"\d", "(?i)york"])) == ["the u.s. market"]
    assert " new york " in strings(netfreq.phrases(STORIES, unit="char"))
    with pytest.raises(TypeError, match="as a str"):
        netfreq.phrases(STORIES, break_at=re.compile("a"))
    with pytest.raises(ValueError, match="unknown measure"):
        netfreq.phrases(STORIES, by="size")


def test_word_lists_are_words_or_files(tmp_path):
    path = tmp_path / "known.txt"
    path.write_bytes("\ufeffNew York\t12\r\n".encode())
    assert strings(netfreq.phrases(STORIES, stop_words={"THE"})) == TERMS[:2]
    for known in (path, str(path), [path], ["New York"]):
        assert strings(netfreq.phrases(STORIES, stop_words=["the"], exclude=known)) == TERMS[:1]
    corpus = netfreq.Corpus(STORIES, unit="word", words="unicode", casefold=True, unique_docs=True)
    assert strings(corpus.all(exclude=path)) == ["3.5 percent", "the u.s. market"]
    assert (
        corpus.stats(exclude=path).occurrences == len(list(corpus.occurrences(exclude=path))) == 4
    )
    with pytest.raises(FileNotFoundError):
        corpus.top(stop_words="english")
    with pytest.raises(TypeError, match="a path or words"):
        corpus.top(exclude=[1])


def test_a_warning_says_that_nothing_repeats():
    with pytest.warns(netfreq.InputWarning, match="nothing repeats.*pathlib.Path"):
        assert not netfreq.phrases(__file__, min_len=100)
