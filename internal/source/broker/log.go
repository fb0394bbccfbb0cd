package broker

import (
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"syscall"
)

// serverLog passes the NATS server's messages to the agent's log. It also
// watches them for the two failures that the server reports in no other way.
type serverLog struct {
	log      *slog.Logger
	fatal    chan error  // It holds the first fatal error.
	diskFull atomic.Bool // A write has failed for lack of room.
}

func newServerLog(log *slog.Logger) *serverLog {
	return &serverLog{log: log.With("part", "broker"), fatal: make(chan error, 1)}
}

func (l *serverLog) Tracef(string, ...any) {}

func (l *serverLog) Debugf(string, ...any) {}

func (l *serverLog) Noticef(format string, args ...any) { l.log.Debug(fmt.Sprintf(format, args...)) }

func (l *serverLog) Warnf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	l.watchForFullDisk(message)
	l.log.Warn(message)
}

func (l *serverLog) Errorf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	l.watchForFullDisk(message)
	l.log.Error(message)
}

func (l *serverLog) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
		l.Errorf(format, args...)
	}
}

func (l *serverLog) watchForFullDisk(message string) {
	if strings.Contains(message, syscall.ENOSPC.Error()) {
		l.diskFull.Store(true)
	}
}
