main     csect
Main     amode 31
main     rmode any

         using main,15
a_name_of_more_than_eight dc f'1'
         l     1,A_NAME_of_more_than_eight => 5810F000
	dc	c'aB',x'fF'	=> 81C2FF
* A comment may be longer than a card is, and have what EBCDIC lacks — like that dash.
         dc    c'é'                    so may a remark: “é” => 51
         dc    c'—'                    !236
  dc c' '   no-break spaces => 41
         macro
&label   define &a_long_parameter,&key=k
         aeject
         macro
         inner &p
         mnote *,'&p(1,2) &p_tail'
         mend
         lcla  &list(3)
&list(1) seta  4,5,6
         ago   (&list(2)-3).one,.two
.one     mexit
.Two     aif   (0).one,(1).three
.three   mnote *,'&a_long_parameter &key &list(3) &sysmac &sysnest'
         mend
         DEFINE lower,KEY=case
*> lower case 6 DEFINE 1
         inner ((a,b),c)
*> b ((a,b),c)_tail
         defined_below
*> in time
         macro
         defined_below
         mnote *,'in time'
         mend
         end   main
