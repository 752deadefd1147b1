"""The control numbers of a job's replies, which are the same at each download."""

from itertools import count

from graybox.history.memory import Memory
from graybox.x12.envelopes import Interchange
from graybox.x12.replies import MAX_CONTROL_NUMBER, ReplyNumbers
from graybox_guides.validation.jobs.models import Job


def reply_numbers(job: Job, reply: str, memory: Memory | None, *, skipped: int = 0) -> ReplyNumbers:
    """`reply` names the download. A number from a partner's sequence is taken at the first one, and kept.

    The job's own sequence starts after the `skipped` numbers that another download uses.
    """
    if job.control_number or memory is None:
        return ReplyNumbers(job.control_number and (job.control_number + skipped - 1) % MAX_CONTROL_NUMBER + 1)
    positions = count()

    def kept_number(received: Interchange) -> int | None:
        first_time = {"number": lambda: memory.reply_number(received)}
        return job.reply_numbers.get_or_create(reply=reply, position=next(positions), defaults=first_time)[0].number

    return ReplyNumbers(of_partner=kept_number)
