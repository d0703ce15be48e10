# The radios of site.csv, from their data sheet and the DU's settings.
sync_error_ns: 130
gates: {tail_ns: 6500}
nodes:
  - {id: switch, latency_ns: 800}
radio:
  bbu: du
  bandwidth_mhz: 100
  scs_khz: 30
  uplink_ports: 4
  downlink_ports: 4
  tdd: {pattern: DDDSU, special: [6, 4, 4]}
  ta3_ns: [130000, 170000]
  ta4_ns: [110000, 280000]
  t2a_ns: [125000, 428000]
  t1a_ns: [125000, 350000]
radios: [{id: ru-1}, {id: ru-2}, {id: ru-3}]
