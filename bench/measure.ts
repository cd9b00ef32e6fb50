import {spawnSync} from 'node:child_process'

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 41)

export function median(values) {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)]
}

/** Milliseconds for one whole process, which must succeed. */
export function timed(box, command, ...args) {
  const [file, ...rest] = box.commandLine(command, args)
  const start = performance.now()
  const {status, stderr} = spawnSync(file, rest, {cwd: box.cwd, env: box.env, maxBuffer: 1 << 28})
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed: ${stderr}`)
  return performance.now() - start
}

/** The median of each case. They take turns, so that whatever else the machine does falls on all alike. */
export function compare(cases, rounds = ROUNDS) {
  const samples = Object.fromEntries(Object.keys(cases).map((name) => [name, []]))
  for (let round = -2; round < rounds; round++) {
    for (const [name, measure] of Object.entries(cases)) {
      const took = measure()
      if (round >= 0) samples[name].push(took)
    }
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]))
}
