package planner

import (
	"context"
	"io"
	"log/slog"
	"regexp"
	"sync/atomic"
	"time"
)

// NewLog writes structured logs, as JSON or as key=value text. Nothing here logs
// a password on purpose; this also masks one that a library's error quotes.
func NewLog(w io.Writer, asJSON bool, level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level, ReplaceAttr: maskAttr}
	if asJSON {
		return slog.New(slog.NewJSONHandler(w, options))
	}
	return slog.New(slog.NewTextHandler(w, options))
}

var (
	passwordInURL     = regexp.MustCompile(`(://[^\s:/]*:)\S*@`)
	passwordInSetting = regexp.MustCompile(`(?i)(password\s*=\s*)('(?:\\.|[^'])*'|[^\s&]+)`)
)

func maskAttr(_ []string, attr slog.Attr) slog.Attr {
	if kind := attr.Value.Kind(); kind != slog.KindString && kind != slog.KindAny {
		return attr
	}
	text := attr.Value.String()
	masked := passwordInSetting.ReplaceAllString(passwordInURL.ReplaceAllString(text, "${1}xxxxx@"), "${1}xxxxx")
	if masked == text {
		return attr
	}
	return slog.String(attr.Key, masked)
}

// queueLog lets through one of River's complaints a minute, since it makes
// several a second while the database is down. For debugging it lets all through.
type queueLog struct {
	slog.Handler
	lastMinute atomic.Int64
}

func (l *queueLog) Handle(ctx context.Context, record slog.Record) error {
	if !l.Enabled(ctx, slog.LevelDebug) {
		minute := time.Now().Unix() / 60
		if record.Level < slog.LevelWarn || l.lastMinute.Swap(minute) == minute {
			return nil
		}
	}
	return l.Handler.Handle(ctx, record)
}
