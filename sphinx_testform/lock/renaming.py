"""Finds a lock's forms again after their versions have been given other names."""

from collections.abc import Mapping
from dataclasses import replace

from sphinx_testform.forms.form import Form
from sphinx_testform.lock.model import Lock
from sphinx_testform.spec.schema import Spec


def rename_forms(old: Lock, spec: Spec) -> Mapping[str, Form]:
    """The locked forms, under the names that the spec gives to the same places."""
    assembly, versions = old.assembly(), getattr(old.spec, "versions", None)
    was_named = isinstance(versions, dict) and "names" in versions
    if not (was_named or spec.versions.names) or len(assembly.base_forms) != len(spec.forms):
        return assembly.forms
    wanted = {name for form in spec.forms for name in (form, *spec.version_names(form))}
    only_more_or_fewer = wanted <= assembly.forms.keys() or wanted >= assembly.forms.keys()
    if only_more_or_fewer and set(spec.forms) == {form.name for form in assembly.base_forms}:
        return assembly.forms
    forms = {}
    for base, name in zip(assembly.base_forms, spec.forms, strict=True):
        forms[name] = replace(base, name=name)
        others = (form for form in assembly.forms.values() if form.version_of == base.name)
        for form, its_name in zip(others, spec.version_names(name), strict=False):
            forms[its_name] = replace(form, name=its_name, version_of=name)
    return forms
