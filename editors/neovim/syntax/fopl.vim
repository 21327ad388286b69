if exists('b:current_syntax') | finish | endif
let b:current_syntax = 'fopl'

syntax iskeyword @,48-57,_,39,192-255
syntax keyword foplDeclaration type class fun method selector constructor theorem axiom assume prove invariant Val Var main
syntax keyword foplModifier total partial private pure Super Typeof inherit decreases
syntax keyword foplKeyword import case of end fn otherwise assert reject self
syntax keyword foplProof by auto using induction cases with calc have then
syntax keyword foplType Self TYPE CLASS BOOL INT NAT LIST EQ CHAR STRING
syntax keyword foplBoolean true false
syntax match foplOperator /[-+*/%<>=!&|$:←→≡⇒≤≥≠]/
syntax match foplHole /?/
syntax match foplNumber /\<\d\+\>/
syntax match foplQuotedName /`[^`]*`/
syntax match foplCharacter /\k\@<!'\%(\\u{\x\+}\|\\.\|[^'\\]\)'/
syntax region foplString start=/"/ skip=/\\./ end=/"/ oneline
syntax match foplComment /--.*/ contains=@Spell
syntax match foplDocumentation /---.*/ contains=@Spell
syntax region foplBlockComment start=/{-/ end=/-}/ contains=foplBlockComment,@Spell
syntax sync fromstart

highlight default link foplDeclaration Structure
highlight default link foplModifier StorageClass
highlight default link foplKeyword Keyword
highlight default link foplProof Statement
highlight default link foplType Type
highlight default link foplBoolean Boolean
highlight default link foplOperator Operator
highlight default link foplHole Todo
highlight default link foplNumber Number
highlight default link foplCharacter Character
highlight default link foplString String
highlight default link foplComment Comment
highlight default link foplDocumentation SpecialComment
highlight default link foplBlockComment Comment
