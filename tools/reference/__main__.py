import sys

from tools.reference.pages import FOLDER, PAGES, page

for name in sys.argv[1:] or PAGES:
    if name not in PAGES:
        sys.exit(f"There is no page {name!r}. The pages are {', '.join(PAGES)}.")
    (FOLDER / f"{name}.md").write_text(page(name), encoding="utf-8", newline="\n")
