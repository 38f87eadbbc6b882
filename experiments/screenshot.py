"""Save the top of a saved result's page as a small PNG, as headless Chromium draws it."""

import argparse
import io
import tempfile
from pathlib import Path

from PIL import Image

from browser import chromium
from dracula_milp import load, save_picture


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("result", type=Path, help="a file from solve -o")
    parser.add_argument("output", type=Path, help="the PNG")
    parser.add_argument("--title", help="the page's heading (default: the result's file name)")
    parser.add_argument("--width", type=int, default=1280, help="of the window, in pixels")
    parser.add_argument("--down-to", default="#repeats", help="the CSS selector of the last part shown; footer for all")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder) / "page.html"
        save_picture(load(args.result), path, title=args.title or args.result.name)
        page = browser.new_page(viewport={"width": args.width, "height": 800}, offline=True)
        page.goto(path.as_uri())
        last = page.query_selector(args.down_to)
        if last is None:
            raise SystemExit(f"the page has no {args.down_to}: choose another --down-to")
        box = last.bounding_box()
        clip = {"x": 0, "y": 0, "width": args.width, "height": box["y"] + box["height"] + 12}
        shot = page.screenshot(full_page=True, clip=clip)
    Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        args.output, optimize=True
    )


if __name__ == "__main__":
    main()
