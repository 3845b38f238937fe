<?xml version="1.0" encoding="UTF-8"?>
<!-- Innermost, both sides of the pair show the same. -->
<problem type="termination">
<trs>
<rules>
<rule><lhs><funapp><name>coin</name></funapp></lhs><rhs><funapp><name>&lt;</name></funapp></rhs></rule>
<rule><lhs><funapp><name>coin</name></funapp></lhs><rhs><funapp><name>&#62;</name></funapp></rhs></rule>
<rule>
<lhs><funapp><name>twice</name><arg><var>x</var></arg></funapp></lhs>
<rhs><funapp><name>pair</name><arg><var>x</var></arg><arg><var>x</var></arg></funapp></rhs>
</rule>
</rules>
<signature>
<funcsym><name>coin</name><arity>0</arity></funcsym>
<funcsym><name>&lt;</name><arity>0</arity></funcsym>
<funcsym><name>&gt;</name><arity>0</arity></funcsym>
<funcsym><name>twice</name><arity>1</arity></funcsym>
<funcsym><name>pair</name><arity>2</arity></funcsym>
</signature>
</trs>
<strategy>INNERMOST</strategy>
</problem>
