import pytest

from primitive_core.errors import InputError
from primitive_core.yaml_file import read_yaml

BOMB = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes("name: côté\r\n".encode(encoding))
    assert read_yaml(tmp_path / "a.yaml") == {"name": "côté"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("gains:\n\tkp: 1\n", "line 2: .* indent with spaces"),
        ("gains:\n  *_elbow: 1\n", "line 2: .* in quotes"),
        ("urdf:\xa0a.urdf\nlinks: {}\n", "line 1 has a no-break space"),
        ("a: 1\nb: 2\na: 3\n", "line 3: the key 'a' is given twice"),
        ("a: \x01\n", "a control character"),
        ("a: côté".encode("cp1252"), "save it as UTF-8"),
        ("a: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("a: " + "[" * 5000, "nested more than 32"),
        (BOMB, "over 100000 values"),
    ],
    ids=["tab", "star", "space", "twice", "control", "code page", "object", "nesting", "aliases"],
)
def test_a_refusal_names_its_cause(tmp_path, content, cause):
    (tmp_path / "a.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=rf"a\.yaml.*{cause}"):
        read_yaml(tmp_path / "a.yaml")
