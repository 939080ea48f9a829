"""What a planner would write in Python. Each prints its seconds and its answer.

    planning_baselines.py plan    examples/plans/two-tools.yaml, by SciPy's minimiser
    planning_baselines.py line    examples/lines/parallel-pair-then-one.yaml by age, in SimPy
"""

import math
import random
import statistics
import sys
import time

import simpy
from scipy.optimize import minimize

CLASSES = [(240, 66, 3), (720, 30, 4)]


def cycle_time(cycles):
    tools, rate, service = 2, 0.26, 3.75
    downs = [setup + work * cycle / now for cycle, (now, work, setup) in zip(cycles, CLASSES)]
    frequency = sum(1 / cycle for cycle in cycles)
    mean = sum(down / cycle for down, cycle in zip(downs, cycles)) / frequency
    square = sum(1.5 * down**2 / cycle for down, cycle in zip(downs, cycles)) / frequency
    up = 1 - mean * frequency
    load = rate * service / (tools * up)
    if not 0 < load < 1:
        return 1e6
    spread = 1 + 0.05**2 + square / mean * up * (1 - up) / service
    queue = load ** (math.sqrt(2 * tools + 2) - 1) / (tools * (1 - load))
    return service / up * (1 + spread / 2 * queue)


def plan(_):
    start = [now for now, _, _ in CLASSES]
    return minimize(cycle_time, start, bounds=[(now / 10, now) for now in start]).fun


class Tool:
    def __init__(self, env, rng, minutes, age, source, sink):
        self.env, self.rng, self.up_at = env, rng, 0
        self.worker = None
        env.process(self.work(minutes, source, sink))
        env.process(self.stop_now_and_then(age))

    def work(self, minutes, source, sink):
        while True:
            while self.up_at > self.env.now:
                yield self.env.timeout(self.up_at - self.env.now)
            yield source.get()
            left = minutes + max(0, self.up_at - self.env.now)
            self.worker = self.env.active_process
            while left > 0:
                start = self.env.now
                try:
                    yield self.env.timeout(left)
                    left = 0
                except simpy.Interrupt as stop:
                    left += stop.cause - (self.env.now - start)
            self.worker = None
            yield sink.put(1)

    def stop_now_and_then(self, age):
        while True:
            life = self.rng.expovariate(0.000145)
            yield self.env.timeout(min(life, 1440 - age))
            down = 800 if life < 1440 - age else 200
            self.up_at, age = self.env.now + down, 0
            if self.worker:
                self.worker.interrupt(down)
            yield self.env.timeout(down)


def line(seed):
    rng, env = random.Random(seed), simpy.Environment()
    first, second, done = simpy.Store(env, 200), simpy.Store(env, 200), simpy.Store(env)
    first.items, second.items = [1] * 5, [1] * 5
    Tool(env, rng, 4, 0, first, second)
    Tool(env, rng, 4, 50, first, second)
    Tool(env, rng, 2, 100, second, done)

    def arrive():
        while True:
            yield env.timeout(rng.expovariate(0.428))
            if len(first.items) < 200:
                first.put(1)

    env.process(arrive())
    env.run(40000)
    return len(done.items)


if __name__ == "__main__":
    work, runs = {"plan": (plan, 101), "line": (line, 15)}[sys.argv[1]]
    seconds, answers = [], []
    for run in range(runs):
        began = time.perf_counter()
        answers.append(work(run))
        seconds.append(time.perf_counter() - began)
    print(statistics.median(seconds), statistics.mean(answers))
