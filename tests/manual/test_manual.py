"""The manual's quick commands work, and print what it shows."""

import pytest
from commands import PAGES, Block, Mismatch, Reader, blocks_of


@pytest.mark.parametrize("page", PAGES)
def test_a_page_can_be_followed(page, tmp_path):
    Reader(tmp_path, "quick").follow(page)


def test_a_failing_command_and_outdated_output_are_noticed(tmp_path):
    reader = Reader(tmp_path, "quick")
    (block,) = blocks_of("```sh\necho 3 modes \\\n  in 20 runs  # a comment\n```\n\n```text\n3 modes … runs\n```\n")
    reader.run_commands(block, all_are_slow=False)
    for wrong in [Block("sh", block.code, "4 modes …"), Block("sh", block.code, "3 modes"), Block("sh", "false\ntrue")]:
        with pytest.raises(Mismatch):
            reader.run_commands(wrong, all_are_slow=False)
