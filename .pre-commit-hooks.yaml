# For https://pre-commit.com. Both need jclparse on PATH.
- id: jcl-check
  name: check JCL
  description: Interprets each job with its procedures, and reports errors and likely mistakes.
  entry: jclparse --check
  language: system
  files: '(?i)\.jcl$'
- id: jcl-syntax
  name: check JCL syntax
  description: Checks each statement without looking for procedures or includes.
  entry: jclparse --syntax
  language: system
  files: '(?i)\.(jcl|proc)$'
