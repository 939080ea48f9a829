fabtrack_program(fabtrack USES clients/cli/support clients/cli/commands)
