"""MkDocs hooks: the README as the front page, equations as MathML, and a theme that names no outside scripts."""

import html
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[1]
EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
REMOTE_SCRIPT = re.compile(r'"https://[^"/]+/(mermaid|resize-observer-polyfill)[^"]*"')


def on_files(files, config):
    """Add the README, whose links start from the folder above the other pages, and the licence that it links to."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    readme = readme.replace("](docs/", "](").replace("](LICENSE)", "](LICENSE.txt)")
    files.append(File.generated(config, "index.md", content=readme))
    files.append(File.generated(config, "LICENSE.txt", abs_src_path=str(ROOT / "LICENSE")))
    return files


def on_page_content(content, page, **_):
    """Render the equations, so that a browser needs no script for them."""

    def mathml(match):
        tag, latex = match[1], html.unescape(match[2]).strip()
        rendered = convert(latex, display="block" if tag == "div" else "inline")
        if unknown := re.search(r"\\[A-Za-z]+", rendered):  # the converter passes these on as text
            raise PluginError(f"{page.file.src_uri}: {unknown[0]} is unknown in the equation {latex}")
        return f'<{tag} class="equation">{rendered}</{tag}>'

    return EQUATION.sub(mathml, content)


def on_post_build(config):
    """Take out the theme's addresses of two scripts, for diagrams and for old browsers, that the manual never uses."""
    for script in Path(config.site_dir, "assets", "javascripts").glob("bundle.*"):
        if script.suffix == ".map":
            script.unlink()
        else:
            script.write_text(REMOTE_SCRIPT.sub('"data:,"', script.read_text(encoding="utf-8")), encoding="utf-8")
