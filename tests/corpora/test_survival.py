"""`python -m benchmarks.survival` remakes the baseline and the table that these check."""

from benchmarks import survival
from cnconvert.cli.roundtrip import figures
from cnconvert.cli.tables import markdown_table
from cnconvert.corpora import Survival
from cnconvert.corpora.roundtrips.baselines import load_baseline


def test_no_file_of_the_sample_is_worse_than_in_the_baseline(run):
    ran = run([*survival.arguments(), "--baseline", survival.BASELINE])
    assert ran.status == 0, ran.err


def test_the_docs_show_the_baseline_and_it_holds_the_whole_sample():
    trips = load_baseline(survival.BASELINE)
    assert [trip for trip in trips.values() if trip.error] == []
    results = {via: Survival(via, [trips[via, file] for file in survival.SAMPLE]) for via in survival.FORMATS}
    shown = survival.TABLE.search(survival.PAGE.read_text(encoding="utf-8"))[0]
    assert shown == markdown_table(*figures(results)) + "\n"
