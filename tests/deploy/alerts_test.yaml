# For `promtool test rules`.
rule_files: [../../deploy/prometheus/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'fabtrack_equipment_state{entity="A",kind="tool",state="UDT"}', values: 1x300}
      - {series: 'fabtrack_equipment_state{entity="B",kind="tool",state="PRD"}', values: 1x300}
      - {series: 'fabtrack_equipment_state_since_timestamp_seconds{entity="A",kind="tool"}', values: 0x300}
      - {series: 'fabtrack_equipment_state_since_timestamp_seconds{entity="B",kind="tool"}', values: 0x300}
      - {series: 'fabtrack_ingest_items_total{outcome="refused"}', values: 0x60 1x240}
    alert_rule_test:
      - {eval_time: 239m, alertname: FabtrackToolLongDown}
      - eval_time: 241m
        alertname: FabtrackToolLongDown
        exp_alerts:
          - exp_labels: {entity: A, kind: tool, severity: info}
            exp_annotations: {summary: A has been in unscheduled downtime for over four hours.}
      - {eval_time: 50m, alertname: FabtrackRefusesEvents}
      - eval_time: 65m
        alertname: FabtrackRefusesEvents
        exp_alerts:
          - exp_labels: {outcome: refused, severity: warning}
            exp_annotations:
              summary: Events were refused and are not in the history. The log names their source.
  - interval: 1m
    input_series:
      - {series: 'fabtrack_pm_overdue_since_timestamp_seconds{entity="A",pm_class="weekly",state="held"}', values: 0x90}
      - {series: 'fabtrack_pm_overdue_since_timestamp_seconds{entity="B",pm_class="weekly",state="deferred"}', values: 0x90}
    alert_rule_test:
      - {eval_time: 59m, alertname: FabtrackPmOverdue}
      - eval_time: 61m
        alertname: FabtrackPmOverdue
        exp_alerts:
          - exp_labels: {entity: A, pm_class: weekly, state: held, severity: warning}
            exp_annotations: {summary: The weekly PM of A is overdue by over an hour.}
  - interval: 1m
    input_series:
      - {series: 'fabtrack_backup_interval_seconds{instance="stuck"}', values: 3600x180}
      - {series: 'fabtrack_backup_age_seconds{instance="stuck"}', values: 0+60x180}
      - {series: 'fabtrack_backup_interval_seconds{instance="hourly"}', values: 3600x180}
      - {series: 'fabtrack_backup_age_seconds{instance="hourly"}', values: 0+60x59 0+60x59 0+60x59}
      - {series: 'fabtrack_reload_refused{instance="stuck"}', values: 0x10 1x170}
    alert_rule_test:
      - {eval_time: 119m, alertname: FabtrackBackupIsOld}
      - eval_time: 122m
        alertname: FabtrackBackupIsOld
        exp_alerts:
          - exp_labels: {instance: stuck, severity: warning}
            exp_annotations: {summary: A scheduled backup is missing. The daemon's log says why.}
      - {eval_time: 10m, alertname: FabtrackReloadRefused}
      - eval_time: 11m
        alertname: FabtrackReloadRefused
        exp_alerts:
          - exp_labels: {instance: stuck, severity: warning}
            exp_annotations:
              summary: >-
                The daemon refused its new settings, so old tokens still work. Its log says why.
  - interval: 1m
    input_series:
      - {series: 'fabtrack_gem_link_up{tool="A"}', values: 1x9 0x20}
      - {series: 'fabtrack_gem_link_up{tool="B"}', values: 1x9 0 0 1x18}
      - {series: 'fabtrack_gem_spool_bytes', values: 0+40x30}
      - {series: 'fabtrack_gem_spool_limit_bytes', values: 1000x30}
    alert_rule_test:
      - {eval_time: 14m, alertname: FabtrackGemLinkDown}
      - eval_time: 16m
        alertname: FabtrackGemLinkDown
        exp_alerts:
          - exp_labels: {tool: A, severity: warning}
            exp_annotations: {summary: The link to A is down. The gateway's log says why.}
      - {eval_time: 12m, alertname: FabtrackGemSpoolFillsUp}
      - eval_time: 13m
        alertname: FabtrackGemSpoolFillsUp
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The spool is over half full.}
  # Node c dies at 10 minutes, and b is cut off at 30. The log piles up in etcd meanwhile.
  - interval: 1m
    input_series:
      - {series: 'fabtrack_cluster_node_present{instance="a",job="fabtrack",node="b"}', values: 1x60}
      - {series: 'fabtrack_cluster_node_present{instance="a",job="fabtrack",node="c"}', values: 1x9 0x50}
      - {series: 'fabtrack_cluster_node_present{instance="b",job="fabtrack",node="c"}', values: 1x9 0x50}
      - {series: 'fabtrack_cluster_quorum{instance="a",job="fabtrack"}', values: 1x60}
      - {series: 'fabtrack_cluster_quorum{instance="b",job="fabtrack"}', values: 1x29 0x30}
      - {series: 'fabtrack_cluster_etcd_bytes{instance="a",job="fabtrack"}', values: 0+20x60}
      - {series: 'fabtrack_cluster_etcd_quota_bytes{instance="a",job="fabtrack"}', values: 1000x60}
    alert_rule_test:
      - {eval_time: 14m, alertname: FabtrackClusterNodeAbsent}
      - eval_time: 16m
        alertname: FabtrackClusterNodeAbsent
        exp_alerts:
          - exp_labels: {job: fabtrack, node: c, severity: warning}
            exp_annotations: {summary: Node c is absent. Start or replace it before another is lost.}
      - {eval_time: 29m, alertname: FabtrackClusterNoQuorum}
      - eval_time: 32m
        alertname: FabtrackClusterNoQuorum
        exp_alerts:
          - exp_labels: {instance: b, job: fabtrack, severity: critical}
            exp_annotations: {summary: "This node reaches no quorum of etcd, so it refuses calls."}
      - {eval_time: 17m, alertname: FabtrackClusterEtcdFillsUp}
      - eval_time: 19m
        alertname: FabtrackClusterEtcdFillsUp
        exp_alerts:
          - exp_labels: {job: fabtrack, severity: warning}
            exp_annotations: {summary: etcd is filling up. Senders are slowed before it is full.}
  # One election passes unnoticed. Later there is no leader, and then one after another.
  - interval: 1m
    input_series:
      - {series: 'fabtrack_cluster_has_leader{instance="a",job="fabtrack"}', values: 1x4 0 1x13 0x4 1x35}
      - {series: 'fabtrack_cluster_has_leader{instance="b",job="fabtrack"}', values: 1x4 0x54}
      - {series: 'fabtrack_cluster_epoch{instance="a",job="fabtrack"}', values: 1x5 2x18 3+1x35}
      - {series: 'fabtrack_cluster_lag_revisions{instance="a",job="fabtrack"}', values: 0x9 5000 0x49}
      - {series: 'fabtrack_cluster_lag_revisions{instance="b",job="fabtrack"}', values: 0+50x60}
    alert_rule_test:
      - {eval_time: 10m, alertname: FabtrackClusterNoLeader}
      - eval_time: 22m
        alertname: FabtrackClusterNoLeader
        exp_alerts:
          - exp_labels: {job: fabtrack, severity: critical}
            exp_annotations: {summary: "No node leads, so nothing can be stored."}
      - {eval_time: 20m, alertname: FabtrackClusterLeaderKeepsChanging}
      - eval_time: 35m
        alertname: FabtrackClusterLeaderKeepsChanging
        exp_alerts:
          - exp_labels: {job: fabtrack, severity: warning}
            exp_annotations: {summary: The leader keeps changing. Check etcd's disks and the network.}
      - {eval_time: 6m, alertname: FabtrackClusterNodeLags}
      - eval_time: 10m
        alertname: FabtrackClusterNodeLags
        exp_alerts:
          - exp_labels: {instance: b, job: fabtrack, severity: warning}
            exp_annotations: {summary: This node's journal stays behind the cluster's.}
  # A single daemon that hears nothing, and a cluster whose leader hears nothing after an hour.
  - interval: 1m
    input_series:
      - {series: 'fabtrack_ingest_items_total{outcome="stored",job="j",instance="alone"}', values: 0x120}
      - {series: 'fabtrack_ingest_items_total{outcome="stored",job="j",instance="a"}', values: 0+1x60 60x60}
      - {series: 'fabtrack_ingest_items_total{outcome="stored",job="j",instance="b"}', values: 0x120}
      - {series: 'fabtrack_cluster_quorum{job="j",instance="a"}', values: 1x120}
      - {series: 'fabtrack_cluster_quorum{job="j",instance="b"}', values: 1x120}
    alert_rule_test:
      - eval_time: 50m
        alertname: FabtrackHearsNothing
        exp_alerts:
          - exp_labels: {outcome: stored, job: j, instance: alone, severity: warning}
            exp_annotations: {summary: No host has sent anything for half an hour.}
      - {eval_time: 50m, alertname: FabtrackClusterHearsNothing}
      - eval_time: 110m
        alertname: FabtrackClusterHearsNothing
        exp_alerts:
          - exp_labels: {job: j, severity: warning}
            exp_annotations: {summary: No host has sent anything to any node for half an hour.}
