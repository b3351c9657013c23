import pytest

from cnconvert.diagnostics import Severity
from tests.midi_reading.files import Q, meta, midi, notes
from tests.support import read

TITLES = {
    "cp1252": "Été|Für Elise|Frère Jacques|À la claire fontaine|Canção do mar|¿Quién será?|Må vi gå|Don’t stop",
    "cp1251": "Берёза|Катюша|КАЛИНКА|Очи чёрные|Щедрик|Во поле берёза стояла|Вальс № 2|Ніч яка місячна",
    "cp932": "さくら|荒城の月|故郷|浜辺の歌|赤とんぼ|ソーラン節|夏の思い出",
    "gbk": "茉莉花|月亮代表我的心|康定情歌|春天花开|东方红|在那遥远的地方",
    "big5": "望春風|月亮代表我的心|春天花開|高山青|雨夜花|茉莉花",
    "euc-kr": "아리랑|고향의 봄|도라지 타령|애국가|섬집 아기",
}
CASES = [(title, codec) for codec, titles in TITLES.items() for title in titles.split("|")]


def tune(title, codec):
    return f"++*\nSCORE: {title}\n+++\n# da Xev |4.|\n1\n  | ha. hu. he. hi. |\n*++\n".encode(codec)


def severities(diagnostics):
    return [found.severity for found in diagnostics if found.code == "encoding"]


@pytest.mark.parametrize(("title", "codec"), CASES)
def test_a_short_title_is_read_alike_from_text_and_from_midi(title, codec):
    for data in (tune(title, codec), midi([meta(0, 3, title.encode(codec))], notes([(0, Q, 60)]))):
        score, diagnostics = read(data)
        assert score.metadata.title == title
        assert len(severities(diagnostics)) == 1


@pytest.mark.parametrize(("title", "codec"), [("Берёза", "cp1251"), ("さくら", "cp932"), ("Für Elise", "cp1252")])
def test_a_sure_guess_is_a_note(title, codec):
    assert severities(read(tune(title, codec))[1]) == [Severity.NOTE]


@pytest.mark.parametrize(
    ("title", "codec"),
    [
        ("Во поле берёза стояла, во поле кудрявая стояла", "koi8-r"),
        ("Σε γνωρίζω από την κόψη του σπαθιού την τρομερή", "cp1253"),
        ("さくらさくら やよいのそらは みわたすかぎり", "euc-jp"),
        ("Płonie ognisko w lesie, wiatr smętną piosnkę niesie", "cp1250"),
    ],
)
def test_an_encoding_that_is_never_guessed_draws_a_warning(title, codec):
    assert severities(read(tune(title, codec))[1]) == [Severity.WARNING]
    score, diagnostics = read(tune(title, codec), encoding=codec)
    assert (score.metadata.title, severities(diagnostics)) == (title, [])


def test_a_name_that_is_cut_within_a_character_keeps_the_rest():
    score, diagnostics = read(midi([meta(0, 3, "荒城の月のうた".encode("cp932")[:-1])], notes([(0, Q, 60)])))
    assert score.metadata.title.startswith("荒城の月のう")
    assert severities(diagnostics) == [Severity.WARNING]


@pytest.mark.parametrize(
    ("title", "codec"),
    [("Подмосковные вечера", "koi8-r"), ("Szła dzieweczka", "cp1250"), ("Běží liška k Táboru", "cp1250")],
)
def test_so_does_a_short_title_in_one(title, codec):
    assert severities(read(tune(title, codec))[1]) == [Severity.WARNING]
