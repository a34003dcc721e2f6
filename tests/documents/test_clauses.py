from decimal import Decimal

import pytest

from negotiation.documents.amounts import in_words
from negotiation.documents.negotiating.clauses import MAX_CLAUSES, check_clauses, default_clauses, fill_in
from negotiation.documents.signing import codes
from negotiation.errors import Invalid


def clause(text="Texto", title="Título"):
    return {"title": title, "text": text}


def refusal(clauses):
    with pytest.raises(Invalid) as caught:
        check_clauses(clauses)
    return caught.value.problems


def test_the_default_clauses_pass_their_own_checks_and_match_across_languages():
    spanish, english = default_clauses("es"), default_clauses("en")
    assert check_clauses(spanish) == spanish
    assert check_clauses(english) == english
    assert [each["text"].count("{") for each in spanish] == [each["text"].count("{") for each in english]


def test_an_unknown_placeholder_is_named_with_its_clause():
    [problem] = refusal([clause(), clause("Por {total} y {presupuesto}.")])
    assert (problem.path, problem.code) == ("clauses[1].text", "unknown_placeholder")
    assert problem.message.startswith(
        "Clause 2: {presupuesto} is not a placeholder. These are: {administration}"
    )


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("{% include 'base.html' %}", "unknown_placeholder"),
        ("{hospital.name}", "unknown_placeholder"),
        ("{}", "unknown_placeholder"),
        ("{{ hospital }}", "stray_brace"),
        ("{hospital", "stray_brace"),
        (" \r\n ", "required"),
        ("a" * 6001, "too_long"),
        ("a\x00b", "unprintable"),
        ("a\ud800b", "unprintable"),
        ("1\u202e000", "unprintable"),
        ("医院", "unprintable"),
    ],
    ids=range(11),
)
def test_faulty_text_is_refused(text, code):
    [problem] = refusal([clause(text)])
    assert (problem.path, problem.code) == ("clauses[0].text", code)
    assert problem.message.encode()


@pytest.mark.parametrize(
    ("clauses", "code"),
    [
        (None, "required"),
        ([], "required"),
        ([clause()] * (MAX_CLAUSES + 1), "too_many"),
        (["text"], "malformed"),
        ([{"title": "a"}], "malformed"),
        ([clause(7)], "malformed"),
        ([clause() | {"html": True}], "malformed"),
    ],
)
def test_a_faulty_list_is_refused(clauses, code):
    assert [problem.code for problem in refusal(clauses)] == [code]


def test_text_pasted_from_a_word_processor_is_tidied():
    pasted = clause(
        "\tUno. \r\n\r\n\r\n\r\nAdministracio\u0301n, art.\u00a049\u2011a\x0bDos\u00ad ", " Dos\n líneas "
    )
    assert check_clauses([pasted]) == [
        clause("Uno.\n\nAdministración, art.\u00a049\u2011a\nDos\u00ad", "Dos líneas")
    ]


def test_either_name_of_a_placeholder_is_filled_in_once():
    values = {"hospital": "{total}", "total": "5 €", "administration": r"\1"}
    filled = fill_in([clause("{hospital}: {importe} = { Total }", "{Administración}")], values)
    assert filled == [clause("{total}: 5 € = 5 €", r"\1")]


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("19354611.00", "diecinueve millones trescientos cincuenta y cuatro mil seiscientos once euros"),
        ("0.01", "cero euros con un céntimo"),
        ("1.00", "un euro"),
        ("21021.21", "veintiún mil veintiún euros con veintiún céntimos"),
        ("101000.00", "ciento un mil euros"),
        ("1000000.00", "un millón de euros"),
        ("31000000.50", "treinta y un millones de euros con cincuenta céntimos"),
        ("1001000100.00", "mil un millones cien euros"),
    ],
)
def test_amounts_in_spanish(amount, words):
    assert in_words(Decimal(amount), "es") == words


def test_amounts_in_english():
    assert (
        in_words(Decimal("1200001.01"), "en") == "one million two hundred thousand and one euros and one cent"
    )


def test_a_code_is_read_however_it_is_typed():
    assert codes.read_code(" o1il-abcd efgh–jkmn.pqrs\ttvwx\n") == "0111ABCDEFGHJKMNPQRSTVWX"
    assert codes.read_code("0111ABCDEFGHJKMNPQRSTVW") is None
    assert codes.read_code("Ñ" * 24) is None


def test_codes_use_their_whole_alphabet_and_do_not_repeat():
    made = [codes.new_code() for _ in range(500)]
    assert len(set(made)) == 500
    assert set("".join(made)) == set(codes.ALPHABET)
    assert all(codes.read_code(codes.grouped(code)) == code for code in made)
