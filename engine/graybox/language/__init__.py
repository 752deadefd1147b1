"""The guide language: text to statements and back, and a rule to its English sentence. Knows no X12 tables."""

from graybox.errors import listing, suggestion
from graybox.findings import counted, quoted
from graybox.language import conditions, statements
from graybox.language.attributes import ELEMENT_TYPES, attributes_text
from graybox.language.bodies import MAX_MARKDOWN_LENGTH, MAX_PICTURE_BYTES, escape_markdown
from graybox.language.citations import citation_of
from graybox.language.condition_formatter import condition_text, operand_text, quote
from graybox.language.conditions import BUILT_IN_FORMATS, Word
from graybox.language.draft_english import DraftSentence, draft_sentences
from graybox.language.english import clause, operand_phrase, sentence, term_sentence
from graybox.language.formatter import INDENT, format_document, format_statement, is_block, own_lines, statement_text
from graybox.language.labels import split_label
from graybox.language.located import Located, Record, record
from graybox.language.markdown import link_of, links_in, markdown_tree
from graybox.language.mistakes import MOST_MISTAKES, GuideError, Mistake, Span, refusal
from graybox.language.outline import MAX_TEXT_LENGTH, Entry, lines_of, read_outline
from graybox.language.parse_cache import cached_parse
from graybox.language.parser import parse
from graybox.language.statements import Example, Statement
from graybox.language.templates import OWN_BLANKS, REASON_BLANKS, Blank, parts_of
from graybox.language.tokens import ELEMENT_REFERENCE, FIRST_WORDS, MAX_CODES_IN_RANGE, NAME, RESERVED, is_date

__all__ = [
    "BUILT_IN_FORMATS",
    "ELEMENT_REFERENCE",
    "ELEMENT_TYPES",
    "FIRST_WORDS",
    "INDENT",
    "MAX_CODES_IN_RANGE",
    "MAX_MARKDOWN_LENGTH",
    "MAX_PICTURE_BYTES",
    "MAX_TEXT_LENGTH",
    "MOST_MISTAKES",
    "NAME",
    "OWN_BLANKS",
    "REASON_BLANKS",
    "RESERVED",
    "Blank",
    "DraftSentence",
    "Entry",
    "Example",
    "GuideError",
    "Located",
    "Mistake",
    "Record",
    "Span",
    "Statement",
    "Word",
    "attributes_text",
    "cached_parse",
    "citation_of",
    "clause",
    "condition_text",
    "conditions",
    "counted",
    "draft_sentences",
    "escape_markdown",
    "format_document",
    "format_statement",
    "is_block",
    "is_date",
    "lines_of",
    "link_of",
    "links_in",
    "listing",
    "markdown_tree",
    "operand_phrase",
    "operand_text",
    "own_lines",
    "parse",
    "parts_of",
    "quote",
    "quoted",
    "read_outline",
    "record",
    "refusal",
    "sentence",
    "split_label",
    "statement_text",
    "statements",
    "suggestion",
    "term_sentence",
]
