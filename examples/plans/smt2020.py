"""Writes a plan file for the tool groups of an SMT2020 fab model (Kopp, Hassoun, Kalir, Moench).

    python3 smt2020.py FOLDER > fab.yaml

What the model does not say is assumed:
 - Arrivals are Poisson. A job is a lot, or a full batch.
 - A cascading tool is busy for its interval, and any other for loading, processing and unloading.
 - Setups between products take no time. A reworked lot repeats its steps once.
 - A tenth of a PM is setup, about as in the example of Morrison, Kim and Kalir.
 - A PM that comes by wafers has the cycle that the load gives it.
"""

import csv
import json
import math
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

Row = dict[str, str]
WAFERS_PER_LOT = 25
SETUP_SHARE = 0.1


@dataclass
class Load:
    """Rates for each hour: of jobs, their hours, their squared hours, and wafers."""

    jobs: float = 0
    hours: float = 0
    squares: float = 0
    wafers: float = 0


def read(folder: Path, name: str) -> list[Row]:
    with open(folder / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def minutes_of(step: Row, tool: Row) -> float:
    if step["PartInterval"]:
        return WAFERS_PER_LOT * float(step["PartInterval"])
    if step["BatchInterval"]:
        return float(step["BatchInterval"])
    process = float(step["PTIME"]) * (WAFERS_PER_LOT if step["PTPER"] == "per_piece" else 1)
    return process + (0 if tool["STNCAP"] else float(tool["LTIME"]) + float(tool["ULTIME"]))


def loads_of(folder: Path, tools: dict[str, Row]) -> dict[str, Load]:
    loads: dict[str, Load] = defaultdict(Load)
    orders = read(folder, "order.txt")
    for part in read(folder, "part.txt"):
        starts = sum(60 / float(each["REPEAT"]) for each in orders if each["PART"] == part["PART"])
        route = read(folder, part["ROUTEFILE"])
        for step in route:
            reworked = sum(
                float(later["REWORK"]) / 100 * float(later["StepPercent"] or 100) / 100
                for later in route
                if later["RWKSTEP"]
                and int(later["RWKSTEP"]) <= int(step["STEP"]) <= int(later["STEP"]))
            lots = starts * (1 + reworked) * float(step["StepPercent"] or 100) / 100
            jobs = lots * WAFERS_PER_LOT / float(step["BATCHMX"] or WAFERS_PER_LOT)
            hours = minutes_of(step, tools[step["STNFAM"]]) / 60
            load = loads[step["STNFAM"]]
            load.jobs += jobs
            load.hours += jobs * hours
            load.squares += jobs * hours**2
            load.wafers += lots * WAFERS_PER_LOT
    return loads


def pm_class_of(pm: Row, wafers_per_tool_hour: float) -> dict[str, object]:
    by_calendar = pm["PMCALTYPE"] == "mtbpm_by_cal"
    hours = float(pm["MTTR"])
    return {
        "name": pm["PMCALNAME"],
        "cycle_hours": float(pm["MTBPM"]) * (24 if by_calendar else 1 / wafers_per_tool_hour),
        "work_hours": (1 - SETUP_SHARE) * hours,
        "setup_hours": SETUP_SHARE * hours,
        "cv": float(pm["MTTR2"]) / math.sqrt(3) / hours,
    }


def main(folder: Path) -> None:
    tools = {tool["STNFAM"]: tool for tool in read(folder, "tool.txt")}
    pms = {pm["PMCALNAME"]: pm for pm in read(folder, "pmcal.txt")}
    downs = {down["DOWNCALNAME"]: down for down in read(folder, "downcal.txt")}
    attached: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in read(folder, "attach.txt"):
        attached[row["CALTYPE"], row["RESNAME"]].append(row["CALNAME"])
    print("tool_sets:")
    for name, load in sorted(loads_of(folder, tools).items()):
        if name.startswith("Delay"):  # It stands for a wait, not for tools.
            continue
        count = round(float(tools[name]["STNQTY"]))
        service = load.hours / load.jobs
        print("  -", json.dumps({
            "name": name,
            "tools": count,
            "arrivals_per_hour": load.jobs,
            "service_hours": service,
            "service_cv": math.sqrt(max(0, load.squares / load.jobs / service**2 - 1)),
            "pm_classes": [
                pm_class_of(pms[pm], load.wafers / count) for pm in attached["pm", name]],
            "breakdowns": [
                {"cycle_hours": (float(downs[down]["MTTF"]) + float(downs[down]["MTTR"])) / 60,
                 "repair_hours": float(downs[down]["MTTR"]) / 60}
                for down in attached["down", tools[name]["STNGRP"]]],
        }))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
