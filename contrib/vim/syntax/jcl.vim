" Job Control Language. Lines that are not statements are in-stream data, and stay plain.
if exists('b:current_syntax')
  finish
endif
syntax case ignore

syntax match jclSlashes '^//' nextgroup=jclName,jclOperation,jclContinued
syntax match jclName '[A-Z@#$][A-Z0-9@#$.]*' contained nextgroup=jclOperation
syntax match jclContinued ' \+' contained nextgroup=jclOperands
syntax match jclOperation contained nextgroup=jclOperands skipwhite
      \ ' \+\%(JOB\|EXEC\|DD\|PROC\|PEND\|SET\|INCLUDE\|JCLLIB\|OUTPUT\|EXPORT\|ELSE\|ENDIF\)\ze\%( \|$\)'
syntax match jclOperation ' \+IF\>.*\%<73c' contained
syntax match jclOperands "\%(\%<72c[^ ']\|'[^']*\%('\|$\)\)\+" contained
      \ contains=jclKeyword,jclString,jclSymbol nextgroup=jclRemark
syntax match jclKeyword '[A-Z][A-Z0-9.]*\ze=' contained
syntax match jclString "'[^']*\%('\|$\)" contained contains=jclSymbol
syntax match jclSymbol '&&\=[A-Z@#$][A-Z0-9@#$]*' contained
syntax match jclRemark '.*' contained
syntax match jclComment '^//\*.*'
syntax match jclControl '^/\*.*'

highlight default link jclSlashes Delimiter
highlight default link jclName Identifier
highlight default link jclOperation Statement
highlight default link jclKeyword Type
highlight default link jclString String
highlight default link jclSymbol PreProc
highlight default link jclRemark Comment
highlight default link jclComment Comment
highlight default link jclControl Special

let b:current_syntax = 'jcl'
