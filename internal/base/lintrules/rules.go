//go:build ruleguard

// Package lintrules holds the project's own rules for the linter, which reads this file as .golangci.yml tells it to.
// No program is built from it.
package lintrules

import "github.com/quasilyte/go-ruleguard/dsl"

// hiddenAssignment refuses an assignment at the head of an if, a switch, or a loop that has only a condition, where it is
// easy to miss. A declaration may stand there, since it ends with the statement.
func hiddenAssignment(m dsl.Matcher) {
	const message = "the condition hides an assignment; give it a line of its own"
	m.Match(`$*_ = $*_`, `$_++`, `$_--`, `$_ += $_`, `$_ -= $_`, `$_ *= $_`, `$_ /= $_`, `$_ %= $_`,
		`$_ &= $_`, `$_ |= $_`, `$_ ^= $_`, `$_ &^= $_`, `$_ <<= $_`, `$_ >>= $_`).
		Where(m["$$"].Node.Parent().Is("IfStmt") ||
			m["$$"].Node.Parent().Is("SwitchStmt") || m["$$"].Node.Parent().Is("TypeSwitchStmt")).
		Report(message)
	m.Match(`for $head; $_; { $*_ }`).Where(!m["head"].Text.Matches(`^[\w\s,]+:=`)).Report(message)
}
