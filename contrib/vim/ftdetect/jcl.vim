autocmd BufRead,BufNewFile *.jcl,*.JCL,*.proc setfiletype jcl
