package cli

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync/atomic"

	"github.com/pipewarden/pipewarden/configs"
)

// logger follows the latest configuration's level, and keeps its secrets out of the log.
type logger struct {
	*slog.Logger
	level  slog.LevelVar
	config atomic.Pointer[configs.Config]
}

func newLogger(output io.Writer, config *configs.Config) *logger {
	l := &logger{}
	options := &slog.HandlerOptions{Level: &l.level, ReplaceAttr: l.redact}
	if config.LogJSON {
		l.Logger = slog.New(slog.NewJSONHandler(output, options))
	} else {
		l.Logger = slog.New(slog.NewTextHandler(output, options))
	}
	l.follow(config)
	return l
}

func (l *logger) redact(_ []string, attribute slog.Attr) slog.Attr {
	kind := attribute.Value.Kind()
	if attribute.Key != slog.LevelKey && (kind == slog.KindString || kind == slog.KindAny) {
		text := fmt.Sprint(attribute.Value.Any())
		attribute.Value = slog.StringValue(l.config.Load().Redact(text))
	}
	return attribute
}

// follow switches to a configuration, and logs its notices. It adds the earlier secrets to the configuration's, as
// connections that were made with them may yet report errors.
func (l *logger) follow(config *configs.Config) {
	if previous := l.config.Load(); previous != nil {
		for _, secret := range previous.Secrets {
			if !slices.Contains(config.Secrets, secret) {
				config.Secrets = append(config.Secrets, secret)
			}
		}
	}
	l.config.Store(config)
	l.level.Set(config.LogLevel)
	for _, notice := range config.Notices {
		l.Warn(notice)
	}
}
