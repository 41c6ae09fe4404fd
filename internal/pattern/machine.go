package pattern

// This file runs several regexps one after another over one text. Joining them
// into one regexp would not do: each must match something, and its ^, $ and \b
// are about its own value.
//
// It is Thompson's simulation, with threads in order of priority as Pike has them.
// What is new is that a thread does not know whether its value ends here, so past
// an assertion it remembers which of going on and ending that still allows.

import (
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// runInTurn returns where each program's part of text ends, or nil if they
// cannot share it out. No part is empty.
func runInTurn(programs []*syntax.Prog, text string) []int {
	m := machine{programs: programs, ends: make([]int, len(programs)), before: -1}
	for _, prog := range programs {
		m.seenAt = append(m.seenAt, make([][stateCount]int, len(prog.Inst)))
	}
	size := m.moveTo(text, 0)
	m.follow(0, uint32(programs[0].Start), unstarted|mayGoOn|mayEnd)
	var running threads
	for size > 0 && len(m.waiting.list) > 0 {
		running, m.waiting = m.waiting, threads{running.list[:0], running.ends[:0]}
		m.before = m.next
		size = m.moveTo(text, m.at+size)
		for i, t := range running.list {
			if inst := &programs[t.program].Inst[t.pc]; inst.MatchRune(m.before) {
				copy(m.ends, running.ends[i*len(programs):])
				m.follow(t.program, inst.Out, mayGoOn|mayEnd)
			}
		}
	}
	return m.result
}

type machine struct {
	programs     []*syntax.Prog
	at           int
	before, next rune                // on either side of at; -1 for none
	seenAt       [][][stateCount]int // by program and instruction: 1 + the last offset that reached it
	ends         []int               // of the thread that is being followed
	waiting      threads             // for the next rune
	result       []int
}

type threads struct {
	list []thread
	ends []int // those of each thread in turn
}

type thread struct {
	program int
	pc      uint32
}

type threadState uint8

const (
	unstarted threadState = 1 << iota // its value is empty so far
	mayGoOn
	mayEnd
	stateCount = 1 << iota
)

func (m *machine) moveTo(text string, at int) (size int) {
	if m.next, size = utf8.DecodeRuneInString(text[at:]); size == 0 {
		m.next = -1
	}
	m.at = at
	return size
}

// follow takes a thread as far as it can go without reading a rune.
func (m *machine) follow(program int, pc uint32, state threadState) {
	seen := &m.seenAt[program][pc][state]
	if *seen == m.at+1 {
		return
	}
	*seen = m.at + 1
	switch inst := &m.programs[program].Inst[pc]; inst.Op {
	case syntax.InstFail:
	case syntax.InstAlt, syntax.InstAltMatch:
		m.follow(program, inst.Out, state)
		m.follow(program, inst.Arg, state)
	case syntax.InstNop, syntax.InstCapture:
		m.follow(program, inst.Out, state)
	case syntax.InstEmptyWidth:
		m.follow(program, inst.Out, m.past(syntax.EmptyOp(inst.Arg), state))
	case syntax.InstMatch:
		if state&(mayEnd|unstarted) == mayEnd {
			m.end(program)
		}
	default:
		if state&mayGoOn != 0 {
			m.waiting.list = append(m.waiting.list, thread{program, pc})
			m.waiting.ends = append(m.waiting.ends, m.ends...)
		}
	}
}

// past returns what is left of a thread's state after an assertion.
func (m *machine) past(assertion syntax.EmptyOp, state threadState) threadState {
	before := m.before
	if state&unstarted != 0 {
		before = -1
	}
	if assertion&^syntax.EmptyOpContext(before, m.next) != 0 {
		state &^= mayGoOn
	}
	if assertion&^syntax.EmptyOpContext(before, -1) != 0 {
		state &^= mayEnd
	}
	return state
}

func (m *machine) end(program int) {
	m.ends[program] = m.at
	if program++; program < len(m.programs) {
		m.follow(program, uint32(m.programs[program].Start), unstarted|mayGoOn|mayEnd)
	} else if m.next < 0 && m.result == nil {
		m.result = slices.Clone(m.ends)
	}
}
