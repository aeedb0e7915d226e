"""Run by PyFMI's own Python: print the last row of an FMU's run as JSON.

Arguments: the FMU, ME or CS, the start and stop times, and parameters as JSON.
"""

import json
import sys

import pyfmi

path, kind, start, stop, parameters = sys.argv[1:]
model = pyfmi.load_fmu(path, kind=kind)
for name, value in json.loads(parameters).items():
    model.set(name, value)
options = model.simulate_options()
options["result_handling"] = "memory"
if kind == "ME":
    options["CVode_options"].update(rtol=1e-8, verbosity=50)
result = model.simulate(float(start), float(stop), options=options)
outputs = model.get_model_variables(causality=3)
print(json.dumps({name: float(result[name][-1]) for name in outputs}))
