"""Saves that arrive at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from graybox_guides.authoring.actions.saving import save_text


def save_at_once(draft, texts, by):
    barrier = Barrier(len(texts))

    def save(text):
        try:
            barrier.wait()
            return save_text(draft, text, by=by, revision=1, summary="Edit").save
        finally:
            connection.close()

    with ThreadPoolExecutor(len(texts)) as pool:
        saves = list(pool.map(save, texts))
    draft.refresh_from_db()
    return saves


@pytest.mark.django_db(transaction=True)
def test_four_new_notes_saved_at_once_are_all_in_the_draft(draft, ana):
    saves = save_at_once(draft, [f'{draft.text}note "Note {number}."\n' for number in range(4)], ana)
    assert sorted(save.number for save in saves) == [2, 3, 4, 5]
    assert all(f'note "Note {number}."' in draft.text for number in range(4))


@pytest.mark.django_db(transaction=True)
def test_of_three_titles_saved_at_once_one_wins_and_the_others_are_kept_aside(draft, ana):
    saves = save_at_once(draft, [draft.text.replace('"Priority"', f'"Title {n}"', 1) for n in range(3)], ana)
    assert [save.text for save in saves if not save.is_set_aside] == [draft.text]
    assert [save.started_from for save in saves if save.is_set_aside] == [1, 1]
