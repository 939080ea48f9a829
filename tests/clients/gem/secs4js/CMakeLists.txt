fabtrack_script_test(gem.secs4js ${NODE_PROGRAM} --test peer.test.mjs)
