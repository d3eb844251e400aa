"""Prints a Rust program that uses every promised item of a checkout, with its types. It compiles for as long as these are intact.

    interface.py FOLDER     FOLDER has the JSON that rustdoc writes for the crates; `tools/promises/freeze` makes it.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any
PROMISED = ["volume", "formats", "graph", "image", "scene", "render"]
# These come with derives or from the compiler, and no program can rely on them.
UNSTABLE_TRAITS = {"StructuralPartialEq", "Freeze", "UnsafeUnpin", "TrivialClone", "UnwindSafe", "RefUnwindSafe"}


class Crates:
    """rustdoc's account of the crates, and the public path of each item in it."""

    def __init__(self, folder: Path) -> None:
        self.crates = {path.stem: json.loads(path.read_text()) for path in sorted(folder.glob("mixgraph_*.json"))}
        self.definitions = {
            tuple(summary["path"]): (crate, crate["index"][number])
            for crate in self.crates.values()
            for number, summary in crate["paths"].items()
            if summary["crate_id"] == 0 and number in crate["index"]
        }
        self.items: list[tuple[str, Json, Json]] = []
        for name in (f"mixgraph_{name}" for name in PROMISED):
            if crate := self.crates.get(name):
                self.walk(name, crate, crate["index"][str(crate["root"])])
        self.public = {
            tuple(crate["paths"][str(item["id"])]["path"]): path for path, crate, item in reversed(self.items)
        }

    def walk(self, path: str, crate: Json, item: Json) -> None:
        if "module" not in item["inner"]:
            self.items.append((path, crate, item))
            return
        for member in members(crate, item["inner"]["module"]["items"]):
            if use := member["inner"].get("use"):
                definition = tuple(crate["paths"].get(str(use["id"]), {}).get("path", ()))
                if definition in self.definitions:
                    self.walk(f"{path}::{use['name']}", *self.definitions[definition])
            else:
                self.walk(f"{path}::{member['name']}", crate, member)


def members(crate: Json, numbers: list[int | None]) -> list[Json]:
    return [crate["index"][str(number)] for number in numbers if str(number) in crate["index"]]


class Writer:
    """Writes the uses of one item."""

    def __init__(self, crates: Crates, path: str, crate: Json, item: Json) -> None:
        self.crates, self.name, self.crate, self.item = crates, path, crate, item
        self.own = path
        self.impl_parameters: list[Json] = []
        self.generics: dict[str, str] = {}

    def path(self, path: Json) -> str:
        parts = self.crate["paths"].get(str(path["id"]), {}).get("path", [path["path"]])
        if parts[0] in ("core", "alloc", "std"):
            name = f"std::{parts[1]}::{parts[-1]}"
        elif parts[0] == "glam":
            name = f"mixgraph_volume::glam::{parts[-1]}"
        elif not parts[0].startswith("mixgraph"):
            name = f"{parts[0]}::{parts[-1]}"
        elif tuple(parts) in self.crates.public:
            name = self.crates.public[tuple(parts)]
        else:
            return self.expanded(parts, [self.type(word["type"]) for word in path["args"]["angle_bracketed"]["args"]])
        arguments = path["args"] or {}
        if call := arguments.get("parenthesized"):
            return f"{name}({', '.join(map(self.type, call['inputs']))}){self.result(call['output'])}"
        angled = arguments.get("angle_bracketed", {"args": [], "constraints": []})
        words = [word.get("lifetime") or self.type(word["type"]) for word in angled["args"]]
        for name_of_type, binding in ((it["name"], it["binding"]) for it in angled["constraints"]):
            if "equality" in binding:
                words.append(f"{name_of_type} = {self.type(binding['equality']['type'])}")
            else:
                words.append(f"{name_of_type}: {self.bounds(binding['constraint'])}")
        return name + bracketed(words)

    def expanded(self, definition: list[str], arguments: list[str]) -> str:
        """What an alias stands for, if programs cannot name the alias itself."""
        writer = Writer(self.crates, self.name, *self.crates.definitions[tuple(definition)])
        alias = writer.item["inner"]["type_alias"]
        writer.generics = {it["name"]: given for it, given in zip(alias["generics"]["params"], arguments)}
        return writer.type(alias["type"])

    def type(self, described: Json) -> str:
        [(kind, it)] = described.items()
        match kind:
            case "primitive" | "generic":
                return self.own if it == "Self" else self.generics.get(it, it)
            case "resolved_path":
                return self.path(it)
            case "borrowed_ref":
                inner = self.type(it["type"])
                inner = f"({inner})" if " + " in inner else inner
                return f"&{it['lifetime'] or ''} {'mut ' * it['is_mutable']}{inner}"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {it['len']}]"
            case "tuple":
                return f"({''.join(self.type(part) + ',' for part in it)})"
            case "dyn_trait":
                traits = [self.path(bound["trait"]) for bound in it["traits"]]
                return "dyn " + " + ".join(traits + [it["lifetime"]] * bool(it["lifetime"]))
            case "impl_trait":
                return "impl " + self.bounds(it)
        raise NotImplementedError(f"{self.name}: {described}")

    def bounds(self, bounds: Json) -> str:
        def bound(it: Json) -> str:
            if trait := it.get("trait_bound"):
                return "?" * (trait["modifier"] == "maybe") + self.path(trait["trait"])
            return it["outlives"]

        return " + ".join(bound(it) for it in bounds if "use" not in it)

    def result(self, output: Json) -> str:
        return f" -> {self.type(output)}" if output else ""

    def parameters(self, parameters: list[Json]) -> str:
        lifetimes = [it["name"] for it in parameters if "lifetime" in it["kind"]]
        types = [it for it in parameters if "type" in it["kind"] and not it["kind"]["type"]["is_synthetic"]]
        return bracketed(lifetimes + [f"{it['name']}: {self.bounds(it['kind']['type']['bounds'])}" for it in types])

    def call(self, label: str, callee: str, function: Json) -> str:
        """The result is bound, and not returned, so that no lifetime needs a name."""
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        parameters = self.parameters(self.impl_parameters + function["generics"]["params"])
        arguments = ", ".join(f"a{place}: {self.type(it)}" for place, (_, it) in enumerate(inputs))
        call = f"{callee}({', '.join(f'a{place}' for place in range(len(inputs)))})"
        wanted = self.type(output) if output else "()"
        if "impl " in wanted:
            # In an argument's place, the lifetimes of such a type need names.
            wanted = re.sub(r" \+ '(?!static)\w+", "", wanted)
            wanted = re.sub(r"'(?!static)\w+", "'r", wanted).replace("& ", "&'r ")
            lifetimes = ["'r"] * ("'r" in wanted)
            check = f"fn is{bracketed(lifetimes)}(_: {wanted}) {{}}"
            return f"fn {label}{parameters}({arguments}) {{ {check} is({call}); }}"
        return f"fn {label}{parameters}({arguments}) {{ let _: {wanted} = {call}; }}"

    def pattern(self, name: str, item: Json, kind: Json, is_open: bool) -> tuple[str, str]:
        """A pattern that binds each public field, and statements that check their types."""
        shape = kind if isinstance(kind, dict) else {"tuple": []}
        named = shape.get("plain") or shape.get("struct")
        numbers = named["fields"] if named else shape["tuple"]
        fields = members(self.crate, numbers)
        is_open |= "non_exhaustive" in item["attrs"] or len(fields) < len(numbers) or bool(named and named["has_stripped_fields"])
        binds = [f"{field['name']}: f{place}" for place, field in enumerate(fields)] + [".."] * is_open
        checks = [f"let _: &({self.type(it['inner']['struct_field'])}) = f{place};" for place, it in enumerate(fields)]
        return f"{name} {{ {', '.join(binds)} }}", " ".join(checks)

    def data(self, kind: str, it: Json) -> Iterator[str]:
        parameters = it["generics"]["params"]
        self.own = self.name + bracketed([parameter["name"] for parameter in parameters])
        if kind == "struct":
            arms = [self.pattern(self.name, self.item, it["kind"], False)]
        else:
            variants = members(self.crate, it["variants"])
            arms = [self.pattern(f"{self.name}::{v['name']}", v, v["inner"]["variant"]["kind"], False) for v in variants]
            arms += [("_", "")] * ("non_exhaustive" in self.item["attrs"] or it["has_stripped_variants"])
        body = " ".join(f"{pattern} => {{ {checks} }}" for pattern, checks in arms)
        yield f"fn _shape{self.parameters(parameters)}(it: &{self.own}) {{ match it {{ {body} }} }}"

        traits = []
        for block in (block["inner"]["impl"] for block in members(self.crate, it["impls"])):
            self.impl_parameters = block["generics"]["params"]
            is_own = block["for"].get("resolved_path", {}).get("id") == self.item["id"]
            is_generic = block["blanket_impl"] or parameters or self.impl_parameters
            if block["trait"] is None:
                self.own = self.type(block["for"])
                for member in members(self.crate, block["items"]):
                    yield self.member(member, f"<{self.own}>::{member['name']}")
            elif is_own and not (is_generic or block["is_negative"]):
                traits.append(self.path(block["trait"]))
        traits = [trait for trait in traits if trait.split("::")[-1] not in UNSTABLE_TRAITS]
        if traits:
            yield f"fn _traits() where {self.name}: {' + '.join(sorted(traits))} {{}}"

    def member(self, member: Json, name: str) -> str:
        [(kind, it)] = member["inner"].items()
        if kind == "function":
            return self.call(member["name"], name, it)
        return f"fn {member['name']}() {{ let _: {self.type(it['type'])} = {name}; }}"

    def trait(self, it: Json) -> Iterator[str]:
        methods = members(self.crate, it["items"])
        self.own = f"(dyn {self.name})"
        yield from (self.member(method, f"{self.name}::{method['name']}") for method in methods)
        # A trait with hidden methods is for these crates alone to implement.
        if self.item["name"] != "Segmentation":
            self.own, required = "Self", []
            for method in methods:
                function = method["inner"]["function"]
                if not function["has_body"]:
                    inputs = [f"{'self' if name == 'self' else '_'}: {self.type(it)}" for name, it in function["sig"]["inputs"]]
                    required.append(f"fn {method['name']}({', '.join(inputs)}){self.result(function['sig']['output'])} {{ loop {{}} }}")
            yield f"struct Own; impl {self.name} for Own {{ {' '.join(required)} }}"

    def uses(self) -> Iterator[str]:
        [(kind, it)] = self.item["inner"].items()
        yield f"use {self.name} as _;"
        if kind in ("struct", "enum"):
            yield from self.data(kind, it)
        elif kind == "trait":
            yield from self.trait(it)
        elif kind == "type_alias":
            parameters = it["generics"]["params"]
            alias = self.name + bracketed([parameter["name"] for parameter in parameters])
            yield f"fn _alias{self.parameters(parameters)}(it: {alias}) -> {self.type(it['type'])} {{ it }}"
        else:
            yield self.member(self.item, self.name)


def bracketed(words: list[str]) -> str:
    return f"<{', '.join(words)}>" if words else ""


def main(folder: str) -> None:
    crates = Crates(Path(folder))
    print("// Written by tools/promises/freeze, and never edited.")
    for path, crate, item in sorted(crates.items, key=lambda entry: entry[0]):
        print(f"mod {path.removeprefix('mixgraph_').replace('::', '_')} {{")
        for use in Writer(crates, path, crate, item).uses():
            print(f"    {use}")
        print("}")


if __name__ == "__main__":
    main(*sys.argv[1:])
