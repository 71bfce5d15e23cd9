<sst><si><t>a</t><rPh><t>b</t></rPh></si><si><t>"c_x000D_</t></si></sst>
<worksheet><row r="2"><c r="B2" t="s"><v>1</v></c><c><f>1</f><v>2</v></c></row><row><c r="D3" t="inlineStr"><is><t>d</t></is></c></row></worksheet>
