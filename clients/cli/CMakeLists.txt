fabtrack_library(fabtrack_cli_output
  SOURCES
    output/amendments.cc
    output/csv.cc
    output/figures.cc
    output/health.cc
    output/json.cc
    output/message_csv.cc
    output/nets.cc
    output/planning.cc
    output/reliability_sheets.cc
    output/reliability_tables.cc
    output/report_sheets.cc
    output/report_table.cc
    output/sheet.cc
    output/states.cc
    output/table.cc
    output/text.cc
    output/times.cc
    output/watch_news.cc
    output/workbook.cc
  DEPS fabtrack_proto_support absl::str_format PkgConfig::utf8proc PkgConfig::xlsxwriter)

# What commands are made of.
fabtrack_library(fabtrack_cli
  SOURCES
    author.cc
    command.cc
    command_line.cc
    context.cc
    hosted_daemon.cc
    job_results.cc
    listing.cc
    plant_clock.cc
    report_options.cc
    run_job.cc
    stop_signal.cc
    time_options.cc
  DEPS fabtrack_cli_output fabtrack_client fabtrack_server CLI11::CLI11)

add_subdirectory(import)

fabtrack_library(fabtrack_net_files
  SOURCES nets/net_file.cc nets/pnml.cc nets/pnpro.cc nets/xml_net.cc
  DEPS fabtrack_cli_output fabtrack_yaml pugixml::pugixml)

fabtrack_program(fabtrack
  SOURCES
    amend_command.cc
    amendments_command.cc
    apply_command.cc
    backup_command.cc
    demo_fab_command.cc
    health_command.cc
    health_import_command.cc
    history_command.cc
    import_command.cc
    jobs_command.cc
    main.cc
    metrics_command.cc
    net_command.cc
    plan_command.cc
    pm_command.cc
    rebuild_command.cc
    reliability_commands.cc
    report_command.cc
    simulate_command.cc
    status_command.cc
    verify_command.cc
    watch_command.cc
  DEPS fabtrack_cli fabtrack_demo_fab fabtrack_import fabtrack_net_files fabtrack_yaml)
