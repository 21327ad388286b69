autocmd BufNewFile,BufRead *.fopl setfiletype fopl
