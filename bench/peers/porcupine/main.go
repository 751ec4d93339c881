// Checks Jepsen histories of one register with Porcupine. For each file it prints whether the
// history is linearizable, and the CPU seconds of the check alone and of the process so far.
package main

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"strconv"
	"syscall"
	"time"

	"github.com/anishathalye/porcupine"
)

const empty = -1

type call struct {
	op            string
	first, second int
}

type reply struct {
	kind  string // ok, fail or info
	value int
}

var register = porcupine.Model{
	Init: func() any { return empty },
	Step: func(state, input, output any) (bool, any) {
		c, r := input.(call), output.(reply)
		switch {
		case c.op == "read":
			return r.kind != "ok" || r.value == state, state
		case c.op == "write":
			return true, c.first
		case c.first == state:
			return r.kind != "fail", c.second
		default:
			return r.kind != "ok", state
		}
	},
}

var event = regexp.MustCompile(`(\d+)\s+:(\w+)\s+:(\w+)\s+\[?(\S+?)(?: (\d+)\])?\n`)

func number(text string) int {
	if n, err := strconv.Atoi(text); err == nil {
		return n
	}
	return empty
}

func operations(text string) []porcupine.Operation {
	var history []porcupine.Operation
	open := map[string]int{}
	events := event.FindAllStringSubmatch(text, -1)
	for now, e := range events {
		process, kind := e[1], e[2]
		if kind == "invoke" {
			open[process] = len(history)
			// A call that times out never returns.
			history = append(history, porcupine.Operation{
				Input: call{e[3], number(e[4]), number(e[5])}, Call: int64(now),
				Output: reply{kind: "info"}, Return: int64(len(events)),
			})
		} else if kind != "info" {
			done := &history[open[process]]
			done.Output, done.Return = reply{kind, number(e[4])}, int64(now)
		}
	}
	return history
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func main() {
	for _, file := range os.Args[1:] {
		text, err := os.ReadFile(file)
		if err != nil {
			log.Fatal(err)
		}
		history := operations(string(text))
		start := cpuTime()
		ok := porcupine.CheckOperations(register, history)
		end := cpuTime()
		fmt.Println(ok, (end - start).Seconds(), end.Seconds())
	}
}
