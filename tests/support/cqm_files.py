"""CQM files as older releases of dimod wrote them."""

import io
import json
import struct
import zipfile
from typing import Any


def as_version_1(model: Any, minor: int) -> bytes:
    """Each part is a model of its own: a BQM where it can be one."""
    import dimod
    from dimod.serialization.fileview import read_header, write_header

    keys = ["num_variables", "num_constraints", "num_biases", "num_quadratic_variables"]
    keys += ["num_quadratic_variables_real", "num_linear_biases_real", "num_weighted_constraints"]
    current = read_header(model.to_file(), b"DIMODCQM").data
    file = io.BytesIO()
    header = {key: current[key] for key in keys[: (3, 4, 6, 7)[minor]]}
    write_header(file, b"DIMODCQM", header, version=(1, minor))

    def part(expression: Any) -> Any:
        whole = dimod.QM()
        whole.update(expression)
        kinds = {whole.vartype(v) for v in whole.variables}
        if kinds in ({dimod.BINARY}, {dimod.SPIN}) and minor % 2:
            whole = dimod.BQM(whole.linear, whole.quadratic, whole.offset, kinds.pop())
        return whole.to_file().read()

    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("objective", part(model.objective))
        for label, row in model.constraints.items():
            members = {"lhs": part(row.lhs), "rhs": struct.pack("d", row.rhs)}
            members |= {"sense": row.sense.value, "discrete": bytes([label in model.discrete])}
            if row.lhs.is_soft():
                members |= {"weight": struct.pack("d", row.lhs.weight())}
                members |= {"penalty": row.lhs.penalty()}
            for name, content in members.items():
                archive.writestr(f"constraints/{json.dumps(label)}/{name}", content)
    return file.getvalue()
