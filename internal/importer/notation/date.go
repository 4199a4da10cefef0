package notation

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// DateOrder is the order of day, month and year in a date, or a set of orders.
type DateOrder uint8

// The orders of a date. The zero DateOrder is an unknown one.
const (
	DayFirst DateOrder = 1 << iota
	MonthFirst
	YearFirst
)

var (
	errNotDate    = errors.New("is not a date such as 2027-01-15")
	errDayOrMonth = errors.New("can be read two ways: give --date-order dmy if the day is first, or --date-order mdy if the month is")
	errDayOrYear  = errors.New("can be read two ways: give --date-order dmy, mdy or ymd")

	timeOfDay = regexp.MustCompile(`[t ,]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? *(?:[ap]\.?m\.?)? *(?:z|utc|gmt)? *(?:[+-]\d\d(?::?\d\d)?)?$`)
	dateToken = regexp.MustCompile(`\d+|[a-z]+`)

	dateFiller = Words("de del of the le st nd rd th er t feira mon monday tue tues tuesday wed wednesday thu thur thurs thursday " +
		"fri friday sat saturday sun sunday segunda terca quarta quinta sexta sabado domingo lunes martes miercoles jueves viernes " +
		"lundi mardi mercredi jeudi vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag")

	monthNames = [12]string{
		"january janeiro enero janvier januar janner", "february fevereiro febrero fevrier februar",
		"march marco marzo mars marz maerz mrz", "april abril avril", "may maio mayo mai", "june junho junio juin juni",
		"july julho julio juillet juli", "august agosto aout", "september setembro septiembre setiembre septembre",
		"october outubro octubre octobre oktober", "november novembro noviembre novembre", "december dezembro diciembre decembre dezember",
	}
)

// monthNamed returns the month that alone has a name starting so, or zero.
func monthNamed(word string) (month int) {
	for i, names := range monthNames {
		if len(word) >= 3 && strings.Contains(" "+names, " "+word) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

// reading is one day that a text could mean.
type reading struct {
	order DateOrder
	day   time.Time
}

// readings lists the days that a text could mean. Those that need no
// convention, such as 2027-01-15 or 3 April 2027, have the zero order.
func readings(text string) []reading {
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return valid(0, text[:4], int(day.Month()), text[8:])
	}
	text = timeOfDay.ReplaceAllString(Plain(text), "")
	if len(text) == 8 && allDigits(text) {
		text = text[:4] + "-" + text[4:6] + "-" + text[6:]
	}
	var numbers []string
	month := 0
	for _, token := range dateToken.FindAllString(text, 12) {
		switch {
		case isDigit(token[0]):
			numbers = append(numbers, token)
		case dateFiller[token]:
		case month == 0 && monthNamed(token) != 0:
			month = monthNamed(token)
		default:
			return nil
		}
	}
	switch {
	case month != 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		return valid(0, numbers[0], month, numbers[1])
	case month != 0 && len(numbers) == 2:
		return valid(0, numbers[1], month, numbers[0])
	case month != 0 || len(numbers) != 3:
		return nil
	}
	first, _ := strconv.Atoi(numbers[0])
	second, _ := strconv.Atoi(numbers[1])
	if len(numbers[0]) == 4 {
		return valid(0, numbers[0], second, numbers[2])
	}
	found := slices.Concat(valid(DayFirst, numbers[2], second, numbers[0]), valid(MonthFirst, numbers[2], first, numbers[1]))
	if strings.Contains(text, "-") && len(numbers[2]) == 2 {
		found = append(found, valid(YearFirst, numbers[0], second, numbers[2])...)
	}
	return found
}

// valid returns the reading if the calendar has that day.
func valid(order DateOrder, yearText string, month int, dayText string) []reading {
	year, _ := strconv.Atoi(yearText)
	day, _ := strconv.Atoi(dayText)
	if len(yearText) == 2 {
		year += 2000
	}
	if year < 1970 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31 {
		return nil
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if date.Day() != day {
		return nil
	}
	return []reading{{order, date}}
}

// DateOrders returns the orders under which a text is a date. It is zero for a
// text that is no date, or that needs no order.
func DateOrders(text string) (orders DateOrder) {
	for _, r := range readings(text) {
		orders |= r.order
	}
	return orders
}

// ParseDate reads a date under one of the possible orders, and drops any time
// of day. Where several orders are possible, a date with dots has its day first.
func ParseDate(text string, possible DateOrder) (time.Time, error) {
	all := readings(text)
	if len(all) == 0 {
		return time.Time{}, errNotDate
	}
	all = slices.DeleteFunc(all, func(r reading) bool { return r.order != 0 && r.order&possible == 0 })
	if len(all) == 0 {
		return time.Time{}, errors.New("does not have day and month in the order of the other dates, or of --date-order")
	}
	first := all[0]
	if first.order == DayFirst && !strings.ContainsAny(text, "/-") && strings.Contains(text, ".") {
		return first.day, nil
	}
	for _, other := range slices.Backward(all) {
		if other.day.Equal(first.day) {
			continue
		}
		if other.order == YearFirst {
			return time.Time{}, errDayOrYear
		}
		return time.Time{}, errDayOrMonth
	}
	return first.day, nil
}
