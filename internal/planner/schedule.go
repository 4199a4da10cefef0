package planner

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and small containers have no zone database.

	"github.com/robfig/cron/v3"
)

// Schedule is the times at which a plant is planned.
//
// The cron library skips a time that the clocks jump over and repeats one that
// they pass twice. So it is only ever asked about the wall clock, dressed as
// UTC, and each answer is turned into an instant here.
type Schedule struct {
	// Either every or wall is set.
	every time.Duration
	wall  *cron.SpecSchedule
	zone  *time.Location
}

// ParseSchedule reads five cron fields or a descriptor such as @daily or
// "@every 15m", to be kept by the clocks of zone.
func ParseSchedule(text string, zone *time.Location) (*Schedule, error) {
	schedule, err := parseSchedule(strings.Fields(text), zone)
	if err != nil {
		return nil, fmt.Errorf("schedule %q: %w", text, err)
	}
	return schedule, nil
}

func parseSchedule(fields []string, zone *time.Location) (*Schedule, error) {
	switch {
	case len(fields) > 0 && strings.Contains(fields[0], "TZ="):
		return nil, errors.New("give the zone with --timezone")
	case len(fields) > 0 && fields[0] == "@every":
		every, err := time.ParseDuration(strings.Join(fields[1:], ""))
		if err != nil || every < time.Second || every%time.Second != 0 {
			return nil, errors.New(`@every takes a whole number of seconds, minutes or hours, as in "@every 15m"`)
		}
		return &Schedule{every: every, zone: zone}, nil
	case len(fields) == 5:
		fields[4] = sundayAsZero(fields[4])
	case len(fields) != 1 || !strings.HasPrefix(fields[0], "@"):
		return nil, errors.New(`want five fields (minute, hour, day, month, weekday) as in "0 2 * * *", or a descriptor such as @daily`)
	}
	parsed, err := cron.ParseStandard("CRON_TZ=UTC " + strings.Join(fields, " "))
	if err != nil {
		return nil, err
	}
	wall, ok := parsed.(*cron.SpecSchedule)
	if !ok || wall.Next(time.Now()).IsZero() {
		return nil, errors.New("that time never comes")
	}
	return &Schedule{wall: wall, zone: zone}, nil
}

var (
	weekdays      = map[string]int{"mon": 1, "tue": 2, "wed": 3, "thu": 4, "fri": 5, "sat": 6}
	rangeToSunday = regexp.MustCompile(`^(?:([0-7]|mon|tue|wed|thu|fri|sat)-(?:7|sun)|7)(?:/([1-7]))?$`)
)

// sundayAsZero spells out the weekdays that end in 7, which crontab takes for
// Sunday and the library refuses.
func sundayAsZero(field string) string {
	items := strings.Split(strings.ToLower(field), ",")
	for i, item := range items {
		match := rangeToSunday.FindStringSubmatch(item)
		if match == nil || item == "0-sun" {
			continue
		}
		first, step := 7, 1
		if n, err := strconv.Atoi(match[1]); err == nil {
			first = n
		} else if n, ok := weekdays[match[1]]; ok {
			first = n
		}
		if n, err := strconv.Atoi(match[2]); err == nil {
			step = n
		}
		var days []string
		for day := first; day <= 7; day += step {
			days = append(days, strconv.Itoa(day%7))
		}
		items[i] = strings.Join(days, ",")
	}
	return strings.Join(items, ",")
}

// Next is the first scheduled time after the given one.
//
// A time that the clocks jump over comes at the jump. One that they pass twice
// comes the first time, unless the schedule names every hour: that keeps its
// rhythm through the repeated hour.
func (s *Schedule) Next(after time.Time) time.Time {
	if s.wall == nil {
		seconds := int64(s.every / time.Second)
		return time.Unix((after.Unix()/seconds+1)*seconds, 0).In(s.zone)
	}
	const allHours = 1<<24 - 1
	const longestRepeat = 3 * time.Hour
	var repeated time.Time
	for wall := s.wall.Next(s.wallClock(after).Add(-longestRepeat)); !wall.IsZero(); wall = s.wall.Next(wall) {
		first, last := s.instants(wall)
		if first.After(after) {
			if !repeated.IsZero() && repeated.Before(first) {
				return repeated
			}
			return first
		}
		if repeated.IsZero() && last.After(after) && s.wall.Hour&allHours == allHours {
			repeated = last
		}
	}
	return time.Time{}
}

// latest is the last scheduled time in (after, now], if there is one.
func (s *Schedule) latest(after, now time.Time) (time.Time, bool) {
	// Looking back in growing steps spares a walk through a long outage.
	from := after
	for back := time.Second; back > 0 && back < now.Sub(after); back *= 2 {
		if !s.Next(now.Add(-back)).After(now) {
			from = now.Add(-back)
			break
		}
	}
	var due time.Time
	for next := s.Next(from); !next.IsZero() && !next.After(now); next = s.Next(next) {
		due = next
	}
	return due, !due.IsZero()
}

// wallClock is what the plant's clocks show at t, dressed as UTC.
func (s *Schedule) wallClock(t time.Time) time.Time {
	return t.UTC().Add(s.offset(t))
}

func (s *Schedule) offset(t time.Time) time.Duration {
	_, seconds := t.In(s.zone).Zone()
	return time.Duration(seconds) * time.Second
}

// instants are the first and last moments at which the clocks show wall, or
// the moment at which they jump over it.
func (s *Schedule) instants(wall time.Time) (first, last time.Time) {
	const day = 24 * time.Hour
	byOld := wall.Add(-s.offset(wall.Add(-day))).In(s.zone)
	byNew := wall.Add(-s.offset(wall.Add(day))).In(s.zone)
	oldHolds, newHolds := s.wallClock(byOld).Equal(wall), s.wallClock(byNew).Equal(wall)
	switch {
	case oldHolds && newHolds:
		return byOld, byNew
	case oldHolds:
		return byOld, byOld
	case newHolds:
		return byNew, byNew
	}
	jump, _ := byOld.ZoneBounds()
	return jump, jump
}
