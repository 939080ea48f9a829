# Alert rules for a scrape job named "fabtrack". The thresholds are assumed; fit them to your fab.
groups:
  - name: fabtrack
    rules:
      - alert: FabtrackDown
        expr: up{job="fabtrack"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: fabtrackd does not answer, so hosts are holding their events back.
      - alert: FabtrackDatabaseFault
        expr: fabtrack_writable == 0 or fabtrack_readable == 0
        labels: {severity: critical}
        annotations:
          summary: The database cannot be written or read. The daemon's log says why.
      - alert: FabtrackBackupIsOld
        expr: fabtrack_backup_age_seconds > 1.5 * fabtrack_backup_interval_seconds
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: A scheduled backup is missing. The daemon's log says why.
      - alert: FabtrackReloadRefused
        expr: fabtrack_reload_refused == 1
        labels: {severity: warning}
        annotations:
          summary: The daemon refused its new settings, so old tokens still work. Its log says why.
      - alert: FabtrackRefusesEvents
        expr: increase(fabtrack_ingest_items_total{outcome="refused"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: Events were refused and are not in the history. The log names their source.
      - alert: FabtrackHearsNothing
        expr: >-
          increase(fabtrack_ingest_items_total{outcome="stored"}[30m]) == 0
          unless on (instance) fabtrack_cluster_quorum
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: No host has sent anything for half an hour.
      - alert: FabtrackRefusesCalls
        expr: >-
          sum without (method, code) (rate(fabtrack_calls_total{
            code=~"resource_exhausted|unauthenticated|permission_denied|internal|data_loss"}[5m])) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Calls keep failing for load, credentials or a fault.
      - alert: FabtrackProjectorLags
        expr: min_over_time(fabtrack_projector_lag_revisions[10m]) > 100
        labels: {severity: warning}
        annotations:
          summary: The histories stay behind the journal.
      - alert: FabtrackToolLongDown
        expr: >-
          time() - fabtrack_equipment_state_since_timestamp_seconds > 4 * 3600
          and ignoring (state) fabtrack_equipment_state{state="UDT", kind!~"module|process_set"}
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.entity }} has been in unscheduled downtime for over four hours."
      - alert: FabtrackPmOverdue
        expr: time() - fabtrack_pm_overdue_since_timestamp_seconds{state!="deferred"} > 3600
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.pm_class }} PM of {{ $labels.entity }} is overdue by over an hour."
  # For the nodes of one cluster in one scrape job. A single daemon has none of these series.
  - name: fabtrack-cluster
    rules:
      - alert: FabtrackClusterNoLeader
        expr: max by (job) (fabtrack_cluster_has_leader) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No node leads, so nothing can be stored.
      - alert: FabtrackClusterHearsNothing
        # Only the leader stores, so the nodes are summed.
        expr: >-
          sum by (job) (increase(fabtrack_ingest_items_total{outcome="stored"}[30m])
          and on (instance) fabtrack_cluster_quorum) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: No host has sent anything to any node for half an hour.
      - alert: FabtrackClusterNoQuorum
        expr: fabtrack_cluster_quorum == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: This node reaches no quorum of etcd, so it refuses calls.
      - alert: FabtrackClusterNodeAbsent
        expr: min by (job, node) (fabtrack_cluster_node_present) == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Node {{ $labels.node }} is absent. Start or replace it before another is lost."
      - alert: FabtrackClusterNodeLags
        expr: fabtrack_cluster_lag_revisions > 100
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: This node's journal stays behind the cluster's.
      - alert: FabtrackClusterLeaderKeepsChanging
        expr: max by (job) (changes(fabtrack_cluster_epoch[30m])) > 5
        labels: {severity: warning}
        annotations:
          summary: The leader keeps changing. Check etcd's disks and the network.
      - alert: FabtrackClusterEtcdFillsUp
        expr: max by (job) (fabtrack_cluster_etcd_bytes / fabtrack_cluster_etcd_quota_bytes) > 0.25
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: etcd is filling up. Senders are slowed before it is full.
  # For a scrape job named "fabtrack-gem".
  - name: fabtrack-gem
    rules:
      - alert: FabtrackGemDown
        expr: up{job="fabtrack-gem"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: fabtrack-gem does not answer, so its tools are not heard and its relays are cut.
      - alert: FabtrackGemLinkDown
        expr: fabtrack_gem_link_up == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The link to {{ $labels.tool }} is down. The gateway's log says why."
      - alert: FabtrackGemLags
        expr: fabtrack_gem_lag_seconds > 300
        labels: {severity: warning}
        annotations:
          summary: Events have waited in the spool for over five minutes. The gateway's log says why.
      - alert: FabtrackGemSpoolFillsUp
        expr: fabtrack_gem_spool_bytes > 0.5 * fabtrack_gem_spool_limit_bytes
        labels: {severity: warning}
        annotations:
          summary: The spool is over half full.
      - alert: FabtrackGemSpoolRefuses
        expr: fabtrack_gem_spool_writable == 0
        labels: {severity: critical}
        annotations:
          summary: The spool is full or its disk has failed, so events are not acknowledged.
      - alert: FabtrackGemItemsRefused
        expr: increase(fabtrack_gem_forwarded_items_total{outcome="refused"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The daemon refused what a tool said. The gateway's log names the entity.
