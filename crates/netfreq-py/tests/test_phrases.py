import math
import random
import re
import shutil

import pandas
import polars
import pyarrow
import pytest

import netfreq
from support import dom_of, rows_by_definition

STORIES = [
    "I love New York, and the U.S. market.",
    "Is NEW YORK big? The U.S. market grew 3.5 percent.",
    "Is NEW YORK big? The U.S. market grew 3.5 percent.",
    "They left new york with 3.5 percent.",
]
TERMS = ["new york", "u.s. market"]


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
    assert strings(netfreq.phrases(STORIES, casefold=False)) == ["U.S. market"]
    assert "new york big" in strings(netfreq.phrases(STORIES, unique_docs=False))
    assert strings(netfreq.phrases(STORIES, break_at=[r"\d", "(?i)york"])) == ["u.s. market"]
    assert " new york " in strings(netfreq.phrases(STORIES, unit="char"))
    with pytest.raises(TypeError, match="as a str"):
        netfreq.phrases(STORIES, break_at=re.compile("a"))
    with pytest.raises(ValueError, match="unknown measure"):
        netfreq.phrases(STORIES, by="size")


def test_word_lists_are_words_or_files(tmp_path):
    path = tmp_path / "known.txt"
    path.write_bytes("\ufeffNew York\t12\r\n".encode())
    assert strings(netfreq.phrases(STORIES, stop_words={"NEW"})) == TERMS[1:]
    for known in (path, str(path), [path], ["New York"]):
        assert strings(netfreq.phrases(STORIES, stop_words=["the"], exclude=known)) == TERMS[1:]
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


REVIEWS = {
    "stars": [5, 1, 5, 1, None],
    "body": ["A Crisp crust!", "The cold soup.", "Such crisp  crust", "A cold soup", "The end"],
}


def test_groups_come_from_frames_files_and_labels(tmp_path):
    path = tmp_path / "reviews.csv"
    polars.DataFrame(REVIEWS).write_csv(path)
    expected = [("1", "cold soup", 2, 2, 0), ("5", "crisp crust", 2, 2, 0)]
    frames = [
        pandas.DataFrame(REVIEWS).convert_dtypes(),
        polars.DataFrame(REVIEWS),
        pyarrow.table(REVIEWS),
    ]
    for frame in frames:
        assert [row[:5] for row in netfreq.phrases(frame, group_by="stars")] == expected
    table = netfreq.phrases(REVIEWS["body"], group_by=REVIEWS["stars"])
    assert list(table.to_pandas().columns)[-3:] == ["against_freq", "log_ratio", "keyness"]
    with pytest.warns(netfreq.InputWarning):
        assert list(netfreq.phrases(path, group_by="stars")) == list(table)
    with pytest.raises(ValueError, match="2 labels, but there are 5 documents"):
        netfreq.phrases(REVIEWS["body"], group_by=["a", "b"])
    with pytest.raises(ValueError, match="no column 'star'"):
        netfreq.phrases(frames[0], group_by="star")


def test_the_other_text_may_have_any_form(tmp_path):
    other = ["New York is far.", "New York is far.", "So is York."]
    path = tmp_path / "other.txt"
    path.write_text("\n".join(other))
    columns = ["string", "freq", "against_freq", "log_ratio", "support"]
    for against in (
        other,
        "\n".join(other),
        path,
        pandas.DataFrame({"text": other}),
        netfreq.Corpus(other, as_phrases=True),
    ):
        rows = {
            row.string: row for row in netfreq.phrases(STORIES, against=against, columns=columns)
        }
        assert rows["new york"][1:] == (3, 1, pytest.approx(math.log2(3 / 25 / (1.5 / 7))), 3)
        assert rows["percent"].against_freq == 0
    with pytest.raises(ValueError, match="needs against or group_by"):
        netfreq.phrases(STORIES, by="keyness")


def test_a_corpus_can_be_read_as_phrases():
    corpus = netfreq.Corpus(STORIES, as_phrases=True)
    assert (corpus.unit, corpus.language, netfreq.Corpus("ab").language) == ("word", "en", "none")
    assert list(corpus.top(by="score", min_len=2, trim=True)) == list(netfreq.phrases(STORIES))
    assert strings(corpus.all(trim=True)) == ["new york", "percent", "u.s. market"]
    assert next(iter(corpus.find("U.S. Market", context=4))) == (
        0,
        7,
        9,
        "the ",
        "u.s. market",
        " |",
    )


def test_find_quotes_the_text_as_it_was_written():
    table = netfreq.find("new york", STORIES, as_phrases=True, context=3)
    assert list(table) == [
        (0, 2, 4, "ve ", "New York", ", a"),
        (1, 1, 3, "Is ", "NEW YORK", " bi"),
        (3, 2, 4, "ft ", "new york", " wi"),
    ]
    assert table.to_polars()["string"].to_list() == ["New York", "NEW YORK", "new york"]
    assert netfreq.find(["York", "YORK"], pandas.DataFrame({"text": STORIES}), count=True) == 3
    assert list(netfreq.find([2, 3], [[1, 2, 3]], columns=["left", "net"])) == [((1,), 0)]
    assert [row.right for row in netfreq.find(b"a", b"a\xffa", 1)] == [b"\xffa"]


# Runs after the page's own script, and leaves what a reader would then see in the title.
READER = """<script>
const rows = () => [...document.querySelectorAll("#results tbody:not([hidden])")]
  .map((row) => row.rows[0].cells[0].textContent).join();
const [seen, search] = [[rows()], document.querySelector("input")];
document.querySelector("#results th button").click(); seen.push(rows());
search.value = "HEN"; search.dispatchEvent(new Event("input")); seen.push(rows());
document.title = seen.join(";");
</script></body>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="it needs Chromium")
def test_a_browser_sorts_and_filters_the_page(tmp_path):
    page = tmp_path / "page.html"
    texts = ["<img src=x> Red Fox", "red fox, old hen", "red fox </script>", "An old hen"]
    assert len(netfreq.phrases(texts, by="freq", html=page)) == 2
    shown = dom_of(page)
    assert 'id="controls">' in shown, "the policy must allow the script"
    assert "<img" not in shown
    assert "&lt;img src=x&gt; <mark>Red Fox</mark>" in shown
    allowed = re.sub("<meta http-equiv[^>]*>", "", page.read_text(encoding="utf-8"))
    page.write_text(allowed.replace("</body>", READER), encoding="utf-8")
    assert "<title>red fox,old hen;old hen,red fox;old hen</title>" in dom_of(page)
