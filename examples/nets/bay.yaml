# An etch bay built from the library's templates. All its figures are made up, and times are in minutes.
# A fixed number of lots ride a track to a stocker, wait there for the etchers, and ride away again.
parameters: {lots: 8, shelves: 4}
places:
  - {name: away, tokens: lots}
  - {name: sent}
  - {name: door, capacity: 1}
  - {name: port, capacity: 1}
  - {name: done}
transitions:
  - {name: elsewhere, rate: 1 / 120, servers: infinite, takes: {away: 1}, gives: {sent: 1}}
  - {name: inbound, template: track_segment, ports: {in: sent, out: door}, parameters: {time: 5, capacity: 2}}
  - {name: store, template: stocker, ports: {in: door, out: port}, parameters: {time: 1, capacity: shelves}}
  - {name: etch, template: machine_group, ports: {in: port, out: done},
     parameters: {count: 2, time: 50, cv: 0.3, time_to_failure: 3000, repair: 240}}
  - {name: outbound, template: track_segment, ports: {in: done, out: away}, parameters: {time: 5, capacity: 2}}
measures:
  - {name: lots_per_day, value: 1440 * throughput(etch)}
  - {name: stocker_full, value: prob(store.free == 0)}
distributions: [store]
