package cli

import (
	"context"
	"os"

	"github.com/pipewarden/pipewarden/configs"
)

// reloader loads the configuration again at SIGHUP, and when a watched file has changed.
type reloader struct {
	path  string
	watch *fileWatch
	log   *logger
	// pending is the latest valid configuration, until the agent takes it.
	pending *configs.Config
}

// run hands each valid configuration to the agent, until ctx ends.
func (r *reloader) run(ctx context.Context, hangups <-chan os.Signal, reloads chan<- *configs.Config) {
	for {
		var toAgent chan<- *configs.Config // A nil channel is never ready.
		if r.pending != nil {
			toAgent = reloads
		}
		select {
		case <-ctx.Done():
			return
		case toAgent <- r.pending:
			r.pending = nil
		case <-hangups:
			r.watch.skipWait()
			r.take(loadService(r.path))
		case <-r.watch.hints:
			r.watch.look()
		case <-r.watch.settled:
			config, err := loadService(r.path)
			changedAgain := r.watch.look()
			if !changedAgain { // Otherwise what was loaded may have been half written.
				r.take(config, err)
			}
		}
	}
}

// take keeps a valid configuration for the agent, and refuses any other.
func (r *reloader) take(config *configs.Config, err error) {
	if err != nil {
		r.log.Error("the new configuration is refused, and the old one stays", "error", err)
		return
	}
	r.watch.accept()
	r.log.follow(config)
	r.pending = config
}
