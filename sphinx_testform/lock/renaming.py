"""Finds a lock's forms again after their versions have been given other names."""

from collections.abc import Mapping
from dataclasses import replace

from sphinx_testform.forms.form import Assembly, Form
from sphinx_testform.lock.model import Lock
from sphinx_testform.spec.schema import Spec


def rename_forms(old: Lock, spec: Spec) -> Mapping[str, Form]:
    """The locked forms, under the names that the spec gives to the same places.

    Versions for which the spec has no name left are dropped.
    """
    assembly = old.assembly()
    if not _needs_renaming(old, assembly, spec):
        return assembly.forms
    forms = {}
    for base_form, name in zip(assembly.base_forms, spec.forms, strict=True):
        forms[name] = replace(base_form, name=name)
        versions = [form for form in assembly.forms.values() if form.version_of == base_form.name]
        for version, version_name in zip(versions, spec.version_names(name), strict=False):
            forms[version_name] = replace(version, name=version_name, version_of=name)
    return forms


def _needs_renaming(old: Lock, assembly: Assembly, spec: Spec) -> bool:
    """Whether the spec asks for as many base forms as the lock has, but names some form anew.

    That is looked for only where `versions` has `names`, in the spec or in the lock.
    """
    old_versions = getattr(old.spec, "versions", None)
    had_names = isinstance(old_versions, dict) and "names" in old_versions
    if not had_names and not spec.versions.names:
        return False
    if len(assembly.base_forms) != len(spec.forms):
        return False
    if set(spec.forms) != {form.name for form in assembly.base_forms}:
        return True

    old_names = set(assembly.forms)
    new_names = set(spec.forms)
    for name in spec.forms:
        new_names.update(spec.version_names(name))
    has_only_more_or_fewer = new_names <= old_names or new_names >= old_names
    return not has_only_more_or_fewer
