<?xml version="1.0" encoding="UTF-8"?> 

<ContainerSignatureMapping schemaVersion="1.0" signatureVersion="25">
  <ContainerSignatures>
    <ContainerSignature Id="1000" ContainerType="OLE2">
      <Description>Microsoft Word 6.0/95 OLE2</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="306">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>10 00 00 00 'Word.Document.' ['6'-'7']
                      00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1020" ContainerType="OLE2">
      <Description>Microsoft Word 97 OLE2</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="300">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>10 00 00 00 'Word.Document.8' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1030" ContainerType="ZIP">
      <Description>Microsoft Word OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1040" ContainerType="ZIP">
      <Description>Microsoft Word OOXML (little endian unicode)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'C'00 'o'00 'n'00 't'00 'e'00 'n'00 't'00 'T'00
                      'y'00 'p'00 'e'00 '='00 '"'00 'a'00 'p'00 'p'00 'l'00
                      'i'00 'c'00 'a'00 't'00 'i'00 'o'00 'n'00 '/'00 'v'00
                      'n'00 'd'00 '.'00 'o'00 'p'00 'e'00 'n'00 'x'00 'm'00
                      'l'00 'f'00 'o'00 'r'00 'm'00 'a'00 't'00 's'00 '-'00
                      'o'00 'f'00 'f'00 'i'00 'c'00 'e'00 'd'00 'o'00 'c'00
                      'u'00 'm'00 'e'00 'n'00 't'00 '.'00 'w'00 'o'00 'r'00
                      'd'00 'p'00 'r'00 'o'00 'c'00 'e'00 's'00 's'00 'i'00
                      'n'00 'g'00 'm'00 'l'00 '.'00 'd'00 'o'00 'c'00 'u'00
                      'm'00 'e'00 'n'00 't'00 '.'00 'm'00 'a'00 'i'00 'n'00
                      '+'00 'x'00 'm'00 'l'00 '"'00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1050" ContainerType="ZIP">
      <Description>Microsoft Word OOXML (big endian unicode)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>00'C' 00'o' 00'n' 00't' 00'e' 00'n' 00't' 00'T'
                      00'y' 00'p' 00'e' 00'=' 00'"' 00'a' 00'p' 00'p' 00'l'
                      00'i' 00'c' 00'a' 00't' 00'i' 00'o' 00'n' 00'/' 00'v'
                      00'n' 00'd' 00'.' 00'o' 00'p' 00'e' 00'n' 00'x' 00'm'
                      00'l' 00'f' 00'o' 00'r' 00'm' 00'a' 00't' 00's' 00'-'
                      00'o' 00'f' 00'f' 00'i' 00'c' 00'e' 00'd' 00'o' 00'c'
                      00'u' 00'm' 00'e' 00'n' 00't' 00'.' 00'w' 00'o' 00'r'
                      00'd' 00'p' 00'r' 00'o' 00'c' 00'e' 00's' 00's' 00'i'
                      00'n' 00'g' 00'm' 00'l' 00'.' 00'd' 00'o' 00'c' 00'u'
                      00'm' 00'e' 00'n' 00't' 00'.' 00'm' 00'a' 00'i' 00'n'
                      00'+' 00'x' 00'm' 00'l' 00'"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1060" ContainerType="ZIP">
      <Description>Microsoft Word Macro enabled OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1060">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-word.document.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1070" ContainerType="ZIP">
      <Description>Microsoft Word OOXML Template</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1070">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1080" ContainerType="ZIP">
      <Description>Microsoft Word OOXML Macro-Enabled Document Template</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1080">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-word.template.macroEnabledTemplate.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1090" ContainerType="OLE2">
      <Description>Microsoft Word (Generic) 6.0-2003 OLE2</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="1100" ContainerType="OLE2">
      <Description>Microsoft Word 97 OLE2 Template</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>10 00 00 00 'Word.Document.8' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> <File>
          <Path>WordDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="10"
                    SubSeqMaxOffset="10">
                    <Sequence>[&amp;01]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> </Files>
    </ContainerSignature>

    <ContainerSignature Id="1105" ContainerType="OLE2">
      <Description>Microsoft Word 97 OLE2 Template Password Protected</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1105">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>10 00 00 00 'Word.Document.8' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> <File>
          <Path>WordDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1105">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="10"
                    SubSeqMaxOffset="10">
                    <Sequence>[&amp;01][&amp;01]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> </Files>
    </ContainerSignature>

    <ContainerSignature Id="1110" ContainerType="OLE2">
      <Description>Microsoft Word 97 OLE2 Password Protected</Description>
      <Files>
        <File>
          <Path>WordDocument</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1110">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>10 00 00 00 'Word.Document.8' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> <File>
          <Path>WordDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="1110">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="11"
                    SubSeqMaxOffset="11">
                    <Sequence>[&amp;01]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File> </Files>
    </ContainerSignature>

    <ContainerSignature Id="2000" ContainerType="OLE2">
      <Description>Microsoft Excel 5.0/95 OLE2</Description>
      <Files>
        <File>
          <Path>Book</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>09 08</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4">
                    <Sequence>00 05 05 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2010" ContainerType="OLE2">
      <Description>Microsoft Excel 97 OLE2</Description>
      <Files>
        <File>
          <Path>Workbook</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>09 08</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4">
                    <Sequence>00 06 05 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2020" ContainerType="OLE2">
      <Description>Microsoft Excel 97 OLE2</Description>
      <Files>
        <File>
          <Path>Book</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>09 08</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4">
                    <Sequence>00 06 05 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2030" ContainerType="ZIP">
      <Description>Microsoft Excel OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="317">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="40000">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2040" ContainerType="ZIP">
      <Description>Microsoft Excel OOXML (little endian)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="317">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'C'00 'o'00 'n'00 't'00 'e'00 'n'00 't'00 'T'00
                      'y'00 'p'00 'e'00 '='00 '"'00 'a'00 'p'00 'p'00 'l'00
                      'i'00 'c'00 'a'00 't'00 'i'00 'o'00 'n'00 '/'00 'v'00
                      'n'00 'd'00 '.'00 'o'00 'p'00 'e'00 'n'00 'x'00 'm'00
                      'l'00 'f'00 'o'00 'r'00 'm'00 'a'00 't'00 's'00 '-'00
                      'o'00 'f'00 'f'00 'i'00 'c'00 'e'00 'd'00 'o'00 'c'00
                      'u'00 'm'00 'e'00 'n'00 't'00 '.'00 's'00 'p'00 'r'00
                      'e'00 'a'00 'd'00 's'00 'h'00 'e'00 'e'00 't'00 'm'00
                      'l'00 '.'00 's'00 'h'00 'e'00 'e'00 't'00 '.'00 'm'00
                      'a'00 'i'00 'n'00 '+'00 'x'00 'm'00 'l'00
                      '"'00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2050" ContainerType="ZIP">
      <Description>Microsoft Excel OOXML (big endian)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="317">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>00'C' 00'o' 00'n' 00't' 00'e' 00'n' 00't' 00'T'
                      00'y' 00'p' 00'e' 00'=' 00'"' 00'a' 00'p' 00'p' 00'l'
                      00'i' 00'c' 00'a' 00't' 00'i' 00'o' 00'n' 00'/' 00'v'
                      00'n' 00'd' 00'.' 00'o' 00'p' 00'e' 00'n' 00'x' 00'm'
                      00'l' 00'f' 00'o' 00'r' 00'm' 00'a' 00't' 00's' 00'-'
                      00'o' 00'f' 00'f' 00'i' 00'c' 00'e' 00'd' 00'o' 00'c'
                      00'u' 00'm' 00'e' 00'n' 00't' 00'.' 00's' 00'p' 00'r'
                      00'e' 00'a' 00'd' 00's' 00'h' 00'e' 00'e' 00't' 00'm'
                      00'l' 00'.' 00's' 00'h' 00'e' 00'e' 00't' 00'.' 00'm'
                      00'a' 00'i' 00'n' 00'+' 00'x' 00'm' 00'l'
                      00'"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2060" ContainerType="ZIP">
      <Description>Microsoft Excel Macro enabled OOXML (big endian)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="318">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'ContentType="application/vnd.ms-excel.sheet.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2070" ContainerType="ZIP">
      <Description>Microsoft Excel Non-XML Binary Workbook(big endian)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2070">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2080" ContainerType="ZIP">
      <Description>Microsoft Excel OOXML Template (big endian)</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2080">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.template.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2090" ContainerType="ZIP">
      <Description>Microsoft Excel Macro-Enabled Template</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2090">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="2048">
                    <Sequence>'ContentType="application/vnd.ms-excel.template.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="2100" ContainerType="ZIP">
      <Description>Microsoft Excel Macro-enabled add-in</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2200">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="100"
                    SubSeqMaxOffset="2048">
                    <Sequence>'ContentType="application/vnd.ms-excel.addin.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="2110" ContainerType="OLE2">
      <Description>Microsoft Excel 97-2003 Template OLE2</Description>
      <Files>
        <File>
          <Path>Workbook</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="2110">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>09 08</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4">
                    <Sequence>00 06 05 00</Sequence>
                  </SubSequence>
                  <SubSequence Position="3" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32">
                    <Sequence>60 00 00 00 E1 00 02 00 B0 04</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3000" ContainerType="OLE2">
      <Description>Microsoft Powerpoint 2000 OLE2</Description>
      <Files>
        <File>
          <Path>PowerPoint Document</Path>
        </File>
        <!--  Some valid files do not have a CombObj stream.
                <File>
                    <Path>CompObj</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>
                          <InternalSignature ID="309">
                              <ByteSequence Reference="BOFoffset">
                                  <SubSequence Position="1" SubSeqMinOffset="40" SubSeqMaxOffset="1024">
                                      <Sequence>12 00 00 00 'PowerPoint.Show.8' 00</Sequence>
                                  </SubSequence>
                              </ByteSequence>
                          </InternalSignature>
                      </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
                 -->
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3010" ContainerType="ZIP">
      <Description>Microsoft Powerpoint 2007 OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="318">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.presentationml.presentation.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3020" ContainerType="ZIP">
      <Description>Microsoft Powerpoint 2007 OOXML little endian</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="318">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0">
                    <Sequence>'C'00 'o'00 'n'00 't'00 'e'00 'n'00 't'00 'T'00
                      'y'00 'p'00 'e'00 '='00 '"'00 'a'00 'p'00 'p'00 'l'00
                      'i'00 'c'00 'a'00 't'00 'i'00 'o'00 'n'00 '/'00 'v'00
                      'n'00 'd'00 '.'00 'o'00 'p'00 'e'00 'n'00 'x'00 'm'00
                      'l'00 'f'00 'o'00 'r'00 'm'00 'a'00 't'00 's'00 '-'00
                      'o'00 'f'00 'f'00 'i'00 'c'00 'e'00 'd'00 'o'00 'c'00
                      'u'00 'm'00 'e'00 'n'00 't'00 '.'00 'p'00 'r'00 'e'00
                      's'00 'e'00 'n'00 't'00 'a'00 't'00 'i'00 'o'00 'n'00
                      'm'00 'l'00 '.'00 'p'00 'r'00 'e'00 's'00 'e'00 'n'00
                      't'00 'a'00 't'00 'i'00 'o'00 'n'00 '.'00 'm'00 'a'00
                      'i'00 'n'00 '+'00 'x'00 'm'00 'l'00 '"'00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3030" ContainerType="ZIP">
      <Description>Microsoft Powerpoint 2007 OOXML big endian</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="318">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0">
                    <Sequence>00'C' 00'o' 00'n' 00't' 00'e' 00'n' 00't' 00'T'
                      00'y' 00'p' 00'e' 00'=' 00'"' 00'a' 00'p' 00'p' 00'l'
                      00'i' 00'c' 00'a' 00't' 00'i' 00'o' 00'n' 00'/' 00'v'
                      00'n' 00'd' 00'.' 00'o' 00'p' 00'e' 00'n' 00'x' 00'm'
                      00'l' 00'f' 00'o' 00'r' 00'm' 00'a' 00't' 00's' 00'-'
                      00'o' 00'f' 00'f' 00'i' 00'c' 00'e' 00'd' 00'o' 00'c'
                      00'u' 00'm' 00'e' 00'n' 00't' 00'.' 00'p' 00'r' 00'e'
                      00's' 00'e' 00'n' 00't' 00'a' 00't' 00'i' 00'o' 00'n'
                      00'm' 00'l' 00'.' 00'p' 00'r' 00'e' 00's' 00'e' 00'n'
                      00't' 00'a' 00't' 00'i' 00'o' 00'n' 00'.' 00'm' 00'a'
                      00'i' 00'n' 00'+' 00'x' 00'm' 00'l' 00'"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3040" ContainerType="ZIP">
      <Description>Macro Enabled Microsoft Powerpoint 2007 OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3040">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0">
                    <Sequence>'ContentType="application/vnd.ms-powerpoint.presentation.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3050" ContainerType="ZIP">
      <Description>Microsoft Office Theme OOXML</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3050">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.themeManager+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="3060" ContainerType="ZIP">
      <Description>Microsoft PowerPoint show</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3060">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.presentationml.slideshow.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="3070" ContainerType="ZIP">
      <Description>Microsoft PowerPoint Macro-enabled show</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3070">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-powerpoint.slideshow.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="3080" ContainerType="ZIP">
      <Description>Microsoft PowerPoint Template</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3080">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.openxmlformats-officedocument.presentationml.template.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="3090" ContainerType="ZIP">
      <Description>Microsoft PowerPoint Macro-enabled template</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3090">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-powerpoint.template.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="3100" ContainerType="ZIP">
      <Description>Microsoft PowerPoint Macro-enabled add-in</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3100">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="32768">
                    <Sequence>'ContentType="application/vnd.ms-powerpoint.addin.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="3110" ContainerType="ZIP">
      <Description>Microsoft PowerPoint Macro-enabled slide</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="3110">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'ContentType="application/vnd.ms-powerpoint.slide.macroEnabled.12"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="4000" ContainerType="OLE2">
      <Description>Microsoft Project 4.0 OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="310">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>14 00 00 00 'MSProject.Docfile.4' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4010" ContainerType="OLE2">
      <Description>Microsoft Project 98 OLE2</Description>
      <Files>
        <File>
          <Path>Props8</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4020" ContainerType="OLE2">
      <Description>Microsoft Project 98 OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="312">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>0F 00 00 00 'MSProject.MPP8' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4030" ContainerType="OLE2">
      <Description>Microsoft Project 2000-2003 OLE2</Description>
      <Files>
        <File>
          <Path>Props9</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4040" ContainerType="OLE2">
      <Description>Microsoft Project 2000-2003 OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="313">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1064">
                    <Sequence>0F 00 00 00 'MSProject.MPP9' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4050" ContainerType="OLE2">
      <Description>Microsoft Project 2007 OLE2</Description>
      <Files>
        <File>
          <Path>Props12</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4060" ContainerType="OLE2">
      <Description>Microsoft Project 2007 OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="313">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1064">
                    <Sequence>0F 00 00 00 'MSProject.MPP12' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4070" ContainerType="OLE2">
      <Description>Microsoft Project 2010 OLE2</Description>
      <Files>
        <File>
          <Path>Props14</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="4080" ContainerType="OLE2">
      <Description>Microsoft Project 2010 OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="4080">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1064">
                    <Sequence>0F 00 00 00 'MSProject.MPP14' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="5000" ContainerType="OLE2">
      <Description>Microsoft Publisher 1.0 OLE2</Description>
      <Files>
        <File>
          <Path>Contents</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="314">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>0E 00 00 00 'MSPublisher.1' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="5010" ContainerType="OLE2">
      <Description>Microsoft Publisher 2.0/95 OLE2</Description>
      <Files>
        <File>
          <Path>Contents</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="315">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>0E 00 00 00 'MSPublisher.2' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="5020" ContainerType="OLE2">
      <Description>Microsoft Publisher 97-2007 OLE2</Description>
      <Files>
        <File>
          <Path>Contents</Path>
        </File>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="316">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="1024">
                    <Sequence>0E 00 00 00 'MSPublisher.3' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="5500" ContainerType="OLE2">
      <Description>Microsoft Office Binder File for Windows 97-2000</Description>
      <Files>
        <File>
          <Path>Binder</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="6000" ContainerType="ZIP">
      <Description>Open Document Text 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="319">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.text'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="6005" ContainerType="ZIP">
      <Description>Open Document Text 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="319">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.sun.xml.writer'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="6010" ContainerType="ZIP">
      <Description>Open Document Text 1.1</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="319">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.text'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="324">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <!--  We do not check for the 1.1 version number, as this is the default
                                        version in the *absence* of any version specification.  
                                        File format precedence rules ensure that other versions take priority
                                        over this one, if a version is explicitly defined.
                                  <SubSequence Position="2" SubSeqMinOffset="0">
                                      <Sequence>'office:version=' [22 27] '1.1' [22 27]</Sequence>
                                  </SubSequence>
                                  -->
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="6020" ContainerType="ZIP">
      <Description>Open Document Text 1.2</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="319">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.text'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="325">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.2' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="7000" ContainerType="ZIP">
      <Description>Open Document Spreadsheet 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="320">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.spreadsheet'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>
        <ContainerSignature Id="7005" ContainerType="ZIP">
      <Description>Open Document Spreadsheet 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="320">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.sun.xml.calc'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="7010" ContainerType="ZIP">
      <Description>Open Document Spreadsheet 1.1</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="320">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.spreadsheet'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="324">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <!--  We do not check for the 1.1 version number, as this is the default
                                        version in the *absence* of any version specification.  
                                        File format precedence rules ensure that other versions take priority
                                        over this one, if a version is explicitly defined.
                                  <SubSequence Position="2" SubSeqMinOffset="0">
                                      <Sequence>'office:version=' [22 27] '1.1' [22 27]</Sequence>
                                  </SubSequence>
                                  -->
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="7020" ContainerType="ZIP">
      <Description>Open Document Spreadsheet 1.2</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="320">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.spreadsheet'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="325">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.2' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="8000" ContainerType="ZIP">
      <Description>Open Document Presentation 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="321">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="8010" ContainerType="ZIP">
      <Description>Open Document Presentation 1.1</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="321">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="324">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <!--  We do not check for the 1.1 version number, as this is the default
                                        version in the *absence* of any version specification.  
                                        File format precedence rules ensure that other versions take priority
                                        over this one, if a version is explicitly defined.
                                  <SubSequence Position="2" SubSeqMinOffset="0">
                                      <Sequence>'office:version=' [22 27] '1.1' [22 27]</Sequence>
                                  </SubSequence>
                                  -->
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="8020" ContainerType="ZIP">
      <Description>Open Document Presentation 1.2</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="321">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="325">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.2' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="9000" ContainerType="ZIP">
      <Description>Open Document Database 1.0</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="322">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.base'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="323">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.0' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="9010" ContainerType="ZIP">
      <Description>Open Document Database 1.1</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="322">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.base'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="324">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <!--  We do not check for the 1.1 version number, as this is the default
                                        version in the *absence* of any version specification.  
                                        File format precedence rules ensure that other versions take priority
                                        over this one, if a version is explicitly defined.
                                  <SubSequence Position="2" SubSeqMinOffset="0">
                                      <Sequence>'office:version=' [22 27] '1.1' [22 27]</Sequence>
                                  </SubSequence>
                                  -->
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="9020" ContainerType="ZIP">
      <Description>Open Document Database 1.2</Description>
      <Files>
        <File>
          <Path>META-INF/manifest.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="322">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'manifest:media-type="application/vnd.oasis.opendocument.base'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>content.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="325">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'office:document-content'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0">
                    <Sequence>'office:version=' [22 27] '1.2' [22 27]</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="10000" ContainerType="ZIP">
      <Description>Java Archive Format</Description>
      <Files>
        <File>
          <Path>META-INF/MANIFEST.MF</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="400">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'Manifest-Version:'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="12000" ContainerType="OLE2">
      <Description>Microsoft Outlook Email Message</Description>
      <Files>
        <File>
          <Path>__properties_version1.0</Path>
        </File>
        <File>
          <Path>__nameid_version1.0</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13000" ContainerType="OLE2">
      <Description>Microsoft Visio Document (generic) </Description>
      <Files>
        <File>
          <Path>VisioDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'Visio (TM) Drawing'0D0A</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13010" ContainerType="OLE2">
      <Description>Microsoft Visio Document 2000</Description>
      <Files>
        <File>
          <Path>VisioDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302" Specificity="Specific"> - <ByteSequence
                  Reference="BOFoffset"> - <SubSequence MinFragLength="0"
                    Position="1" SubSeqMaxOffset="0" SubSeqMinOffset="0">
                    <Sequence>'Visio (TM) Drawing'0D0A</Sequence>
                    <RightFragment MaxOffset="6" MinOffset="6" Position="1"
                      >06</RightFragment>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13020" ContainerType="OLE2">
      <Description>Microsoft Visio Document 2003-2010</Description>
      <Files>
        <File>
          <Path>VisioDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="302"> - <ByteSequence Reference="BOFoffset"> -
                    <SubSequence MinFragLength="0" Position="1"
                    SubSeqMaxOffset="0" SubSeqMinOffset="0">
                    <Sequence>'Visio (TM) Drawing'0D0A</Sequence>
                    <RightFragment MaxOffset="6" MinOffset="6" Position="1"
                      >0B</RightFragment>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13030" ContainerType="ZIP">
      <Description>Microsoft Visio Document 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13030">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.drawing.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13040" ContainerType="ZIP">
      <Description>Microsoft Visio Stencil 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13040">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.stencil.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13050" ContainerType="ZIP">
      <Description>Microsoft Visio Template 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13050">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.template.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13060" ContainerType="ZIP">
      <Description>Microsoft Visio Macro-Enabled Document 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13060">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.drawing.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13070" ContainerType="ZIP">
      <Description>Microsoft Visio Macro-Enabled Stencil 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13070">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.stencil.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="13080" ContainerType="ZIP">
      <Description>Microsoft Visio Macro-Enabled Template 2013</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="13080">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="4096">
                    <Sequence>'ContentType="application/vnd.ms-visio.template.macroEnabled.main+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="14000" ContainerType="ZIP">
      <Description>Apple iBook Format</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="14000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'application/x-ibooks+zip'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="14010" ContainerType="ZIP">
      <Description>ePub format</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="14010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'application/epub+zip'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="15000" ContainerType="OLE2">
      <Description>Microsoft Works Word Processor for Windows 3-4 Document</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="5000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="28"
                    SubSeqMaxOffset="1024">
                    <Sequence>00 00 00 'Microsoft Works' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="15010" ContainerType="OLE2">
      <Description>Microsoft Works Word Processor 5-6 Document</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="5001">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="28"
                    SubSeqMaxOffset="1024">
                    <Sequence>00 00 00 'Quill96 Story Group Class' 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="15020" ContainerType="OLE2">
      <Description>Microsoft Works Spreadsheet 6-9</Description>
      <Files>
        <File>
          <Path>Workbook</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="15020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="1"
                    SubSeqMaxOffset="128">
                    <Sequence>'MS Works'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="15025" ContainerType="OLE2">
      <Description>Microsoft Works Spreadsheet 6-9</Description>
      <Files>
        <File>
          <Path>Workbook</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="15025">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="1"
                    SubSeqMaxOffset="128">
                    <Sequence>'M'00'S'002000'W'00'o'00'r'00'k'00's'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="16000" ContainerType="OLE2">
      <Description>Microsoft Office 2007 and later encrypted document</Description>
      <Files>
        <File>
          <Path>EncryptedPackage</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="16010" ContainerType="OLE2">
      <Description>Microsoft Thumbs.db XP</Description>
      <Files>
        <File>
          <Path>Catalog</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="16010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>10 00 07 00 [00:FF] [00:FF] 00 </Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

        <ContainerSignature Id="16020" ContainerType="OLE2">
            <Description>Microsoft Shell Scrap Object File</Description>
            <Files>
		<File>
		    <Path>ITEM000FMT</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="16020">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>02 00 23 33</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
                <File>
                    <Path>ITEM000FMT#3</Path>
                </File>   
            </Files>
        </ContainerSignature>

    <ContainerSignature Id="17000" ContainerType="OLE2">
      <Description>Kodak FlashPix Image</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="17000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="12"
                    SubSeqMaxOffset="64">
                    <Sequence>'FlashPix Object'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="17005" ContainerType="OLE2">
      <Description>Kodak FlashPix Image</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="17005">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="12"
                    SubSeqMaxOffset="64">
                    <Sequence>'56616700-C154-11CE-8553-00AA00A1F95B'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="17010" ContainerType="OLE2">
      <Description>Microsoft PhotoDraw</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="17010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="32"
                    SubSeqMaxOffset="32">
                    <Sequence>'Microsoft PhotoDraw version 1 Picture'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="17015" ContainerType="OLE2">
      <Description>Microsoft Picture It! Image File</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="17015">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="32"
                    SubSeqMaxOffset="32">
                    <Sequence>'Microsoft Picture It! version 1 Picture'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="17020" ContainerType="OLE2">
      <Description>Micrografx Designer</Description>
      <Files>
        <File>
          <Path>DesignerDoc</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="17020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'DESIGNERDOC'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="18000" ContainerType="OLE2">
      <Description>Bentley V8 DGN</Description>
      <Files>
        <File>
          <Path>Dgn~H</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="18010" ContainerType="ZIP">
      <Description>3MF 3D Manufacturing Format</Description>
      <Files>
        <File>
          <Path>[Content_Types].xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="18010">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19000" ContainerType="ZIP">
      <Description>GeoGebra 2</Description>
      <Files>
        <File>
          <Path>geogebra.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="64">
                    <Sequence>'geogebra format="2'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19010" ContainerType="ZIP">
      <Description>GeoGebra 1.X</Description>
      <Files>
        <File>
          <Path>geogebra.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="64">
                    <Sequence>'geogebra format="1'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19020" ContainerType="ZIP">
      <Description>GeoGebra 3</Description>
      <Files>
        <File>
          <Path>geogebra.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="64">
                    <Sequence>'geogebra format="3'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19030" ContainerType="ZIP">
      <Description>GeoGebra 4</Description>
      <Files>
        <File>
          <Path>geogebra.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19030">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="64">
                    <Sequence>'geogebra format="4'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19040" ContainerType="ZIP">
      <Description>GeoGebra 5</Description>
      <Files>
        <File>
          <Path>geogebra.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19040">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="64">
                    <Sequence>'geogebra format="5'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19050" ContainerType="ZIP">
      <Description>SPSS Output File (spv)</Description>
      <Files>
        <File>
          <Path>outputViewer0000000000.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19050">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="1"
                    SubSeqMaxOffset="256">
                    <Sequence>'xml.spss.com/spss/viewer'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19060" ContainerType="ZIP">
      <Description>SPSS Output File (spv)</Description>
      <Files>
        <File>
          <Path>outputViewer0000000000_heading.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19060">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="1"
                    SubSeqMaxOffset="256">
                    <Sequence>'xml.spss.com/spss/viewer'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="19070" ContainerType="ZIP">
      <Description>Keyhole Markup Language</Description>
      <Files>
        <File>
          <Path>doc.kml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="19070">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="1"
                    SubSeqMaxOffset="64">
                    <Sequence>'kml xmlns='</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="20000" ContainerType="ZIP">
      <Description>Open XML Paper Specification</Description>
      <Files>
        <File>
          <Path>FixedDocumentSequence.fdseq</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="21000" ContainerType="ZIP">
      <Description>Apple iWorks Keynote 09</Description>
      <Files>
        <File>
          <Path>index.apxl</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="21000">
                <ByteSequence>
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="200">
                    <Sequence>'xmlns:key="http://developer.apple.com/namespaces/keynote2" key:version="92008102400"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="21010" ContainerType="ZIP">
      <Description>iWork13</Description>
      <Files>
        <File>
          <Path>Metadata/BuildVersionHistory.plist</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="21010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'"http://www.apple.com/DTDs/PropertyList-1.0.dtd"'</Sequence>
                  </SubSequence>
                  <SubSequence Position="2" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Template: Blank (2014-07-09 11:15)'</Sequence>
                  </SubSequence>
                  <SubSequence Position="3" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'M5.5.2-2120-1'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22040" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 4</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22040">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 4'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22050" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 5</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22050">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 5'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22060" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 6</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22060">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 6'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22070" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 7</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22070">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 7'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22080" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 8</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22080">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 8'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22085" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 8</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22085">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus PDF Edition 8'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22090" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 9</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22090">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 9'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22100" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 10</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 10'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22110" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 11</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22110">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 11'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22120" ContainerType="OLE2">
      <Description>Serif PagePlus Publication 12</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22120">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus 12'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22200" ContainerType="OLE2">
      <Description>Serif PagePlus Publication Home Office</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22200">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif PagePlus Home/Office'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22500" ContainerType="OLE2">
      <Description>Serif DrawPlus Drawing 3</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22500">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif DrawPlus 3'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22510" ContainerType="OLE2">
      <Description>Serif DrawPlus Drawing 4</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22510">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif DrawPlus 4'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="22520" ContainerType="OLE2">
      <Description>Serif DrawPlus Drawing 5</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="22520">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>'Serif DrawPlus 5'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23000" ContainerType="OLE2">
      <Description>StarOffice Writer 3.x OLE2</Description>
      <Files>
        <File>
          <Path>StarWriterDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'SW3HDR'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23010" ContainerType="OLE2">
      <Description>StarOffice Writer 4.x OLE2</Description>
      <Files>
        <File>
          <Path>StarWriterDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'SW4HDR'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23020" ContainerType="OLE2">
      <Description>StarOffice Writer 5.x OLE2</Description>
      <Files>
        <File>
          <Path>StarWriterDocument</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'SW5HDR'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23100" ContainerType="OLE2">
      <Description>StarOffice Draw 3.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDraw 3.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDrawDocument'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23105" ContainerType="OLE2">
      <Description>StarOffice Draw 3.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23105">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'draw_StarDraw_30'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23110" ContainerType="OLE2">
      <Description>StarOffice Draw 4.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23110">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarImpress 4.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDrawDocument'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23120" ContainerType="OLE2">
      <Description>StarOffice Draw 5.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23120">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'Drawing'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDraw 5.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23125" ContainerType="OLE2">
      <Description>StarOffice Draw 5.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23125">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'draw_StarDraw_50'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23200" ContainerType="OLE2">
      <Description>StarOffice Impress 3.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23200">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'Presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDrawDocument'00 00 00 00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23210" ContainerType="OLE2">
      <Description>StarOffice Impress 4.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23210">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'Presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarDrawDocument 4.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23220" ContainerType="OLE2">
      <Description>StarOffice Impress 5.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23220">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'Presentation'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarImpress 5.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23300" ContainerType="OLE2">
      <Description>StarOffice Calc 3.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23300">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarCalcDocument'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23310" ContainerType="OLE2">
      <Description>StarOffice Calc 4.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23310">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarCalc 4.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="23320" ContainerType="OLE2">
      <Description>StarOffice Calc 5.x OLE2</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="23320">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="128">
                    <Sequence>'StarCalc 5.0'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="24000" ContainerType="OLE2">
      <Description>Quattro Pro Spreadsheet 7-8</Description>
      <Files>
        <File>
          <Path>PerfectOffice_MAIN</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="24000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>00 00 02 00 07 10</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="24010" ContainerType="OLE2">
      <Description>Quattro Pro Spreadsheet 9</Description>
      <Files>
        <File>
          <Path>NativeContent_MAIN</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="24010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="4"
                    SubSeqMaxOffset="0">
                    <Sequence>'QPW9'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="24100" ContainerType="OLE2">
      <Description>Corel Presentation</Description>
      <Files>
        <File>
          <Path>PerfectOffice_MAIN</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="24100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>FF 'WPC'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="8"
                    SubSeqMaxOffset="0">
                    <Sequence>0F 0F 02</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="24200" ContainerType="OLE2">
      <Description>Compound WordPerfect for Windows Document 6 onwards</Description>
      <Files>
        <File>
          <Path>PerfectOffice_MAIN</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="24200">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>FF 'WPC'</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="8"
                    SubSeqMaxOffset="0">
                    <Sequence>01 0A 02 02</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="25000" ContainerType="OLE2">
      <Description>PageMaker Document (Generic)</Description>
      <Files>
        <File>
          <Path>PageMaker</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="26000" ContainerType="OLE2">
      <Description>i2 Analysts Notebook</Description>
      <Files>
        <File>
          <Path>SummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="26000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="2048">
                    <Sequence>'A'00'n'00'a'00'l'00'y'00's'00't'002700's'002000'N'00'o'00't'00'e'00'b'00'o'00'o'00'k'00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="27000" ContainerType="OLE2">
      <Description>ESRI ArcMap Document</Description>
      <Files>
        <File>
          <Path>DataGraphs</Path>
        </File>
        <File>
          <Path>Maps</Path>
        </File>
        <File>
          <Path>PageLayout</Path>
        </File>
        <File>
          <Path>StyleGallery</Path>
        </File>
        <File>
          <Path>TableProperties</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="27020" ContainerType="OLE2">
      <Description>ESRI ArcScene Document</Description>
      <Files>
        <File>
          <Path>DataGraphsT</Path>
        </File>
        <File>
          <Path>Scene</Path>
        </File>
        <File>
          <Path>StyleGallery</Path>
        </File>
        <File>
          <Path>TableProperties</Path>
        </File>
        <File>
          <Path>View</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="27020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="8"
                    SubSeqMaxOffset="8">
                    <Sequence>5300630065006E006500200076006900650077</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="27040" ContainerType="OLE2">
      <Description>ESRI ArcGlobe Document</Description>
      <Files>
        <File>
          <Path>DataGraphsT</Path>
        </File>
        <File>
          <Path>Scene</Path>
        </File>
        <File>
          <Path>StyleGallery</Path>
        </File>
        <File>
          <Path>TableProperties</Path>
        </File>
        <File>
          <Path>3D Analyst</Path>
        </File>
        <File>
          <Path>View</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="27040">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="8"
                    SubSeqMaxOffset="8">
                    <Sequence>47006C006F0062006500200076006900650077</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="28000" ContainerType="ZIP">
      <Description>Adobe Air 1.0</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'application/vnd.adobe.air-application-installer-package+zip'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>META-INF/AIR/application.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="50"
                    SubSeqMaxOffset="80">
                    <Sequence>786D6C6E733D22687474703A2F2F6E732E61646F62652E636F6D2F6169722F6170706C69636174696F6E2F312E3022</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="28010" ContainerType="ZIP">
      <Description>Adobe Air 1.5</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'application/vnd.adobe.air-application-installer-package+zip'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>META-INF/AIR/application.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="50"
                    SubSeqMaxOffset="80">
                    <Sequence>786D6C6E733D22687474703A2F2F6E732E61646F62652E636F6D2F6169722F6170706C69636174696F6E2F312E3522</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="28020" ContainerType="ZIP">
      <Description>Adobe Air 2.0</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'application/vnd.adobe.air-application-installer-package+zip'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
        <File>
          <Path>META-INF/AIR/application.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="50"
                    SubSeqMaxOffset="80">
                    <Sequence>786D6C6E733D22687474703A2F2F6E732E61646F62652E636F6D2F6169722F6170706C69636174696F6E2F322E3022</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="28100" ContainerType="ZIP">
      <Description>InDesign Markup Language Package</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28100">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'application/vnd.adobe.indesign-idml-package'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="28200" ContainerType="ZIP">
      <Description>Adobe SWC Package</Description>
      <Files>
        <File>
          <Path>catalog.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="28200">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>3C 3F 78 6D 6C 20 76 65 72 73 69 6F 6E 3D 22 31 2E 30 22 20 3F 3E</Sequence>
                  </SubSequence>
                </ByteSequence>
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="23"
                    SubSeqMaxOffset="50">
                    <Sequence>3C 73 77 63 20 78 6D 6C 6E 73 3D 22 68 74 74 70 3A 2F 2F 77 77 77 2E 61 64 6F 62 65 2E 63 6F 6D 2F 66 6C 61 73 68 2F 73 77 63 63 61 74 61 6C 6F 67 2F</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="29000" ContainerType="OLE2">
      <Description>Microsoft Windows Movie Maker File</Description>
      <Files>
        <File>
          <Path>ProducerData</Path>
        </File>
        <File>
          <Path>WmtoolsValid</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="30000" ContainerType="ZIP">
      <Description>AutoCAD Design Web Format(DWFx)</Description>
      <Files>
        <File>
          <Path>DWFDocumentSequence.dwfseq</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="30020" ContainerType="OLE2">
      <Description>3DS Max</Description>
      <Files>
        <File>
          <Path>DocumentSummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="30020">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>33 64 73 20 4D 61 78 20 56 65 72 73 69 6F
                      6E</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="30030" ContainerType="OLE2">
      <Description>3DS Max (nullbytes)</Description>
      <Files>
        <File>
          <Path>DocumentSummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="30030">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>33 00 64 00 73 00 20 00 4D 00 61 00 78 00 20 00 56
                      00 65 00 72 00 73 00 69 00 6F 00 6E</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="30040" ContainerType="OLE2">
      <Description>3DS Max 2</Description>
      <Files>
        <File>
          <Path>DocumentSummaryInformation</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="30040">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="1024">
                    <Sequence>33 64 73 20 6D 61 78 20 56 65 72 73 69 6F
                      6E</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

<ContainerSignature ContainerType="ZIP" Id="31000">
      <Description>SIARD 1.0</Description>
      <Files>
        <File>
          <Path>header/metadata.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="31000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMaxOffset="256"
                    SubSeqMinOffset="50">
                    <Sequence>'xmlns="http://www.bar.admin.ch/xmlns/siard/1.0/metadata.xsd"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

<ContainerSignature ContainerType="ZIP" Id="31010">
      <Description>SIARD 2.0</Description>
      <Files>
        <File>
          <Path>header/metadata.xml</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="31010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMaxOffset="256"
                    SubSeqMinOffset="50">
                    <Sequence>'xmlns="http://www.bar.admin.ch/xmlns/siard/2.0/metadata.xsd"'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

<ContainerSignature ContainerType="ZIP" Id="31020">
      <Description>SIARD 2.1</Description>
      <Files>
        <File>
          <Path>header/siardversion/2.1/</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="32000" ContainerType="ZIP">
      <Description>Open Raster Image Format</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="32000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'image/openraster'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="32010" ContainerType="ZIP">
      <Description>Krita Document Format</Description>
      <Files>
        <File>
          <Path>mimetype</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="32010">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="0" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'application/x-krita'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="33000" ContainerType="OLE2">
      <Description>Hangul Word Processor Document 5</Description>
      <Files>
        <File>
          <Path>FileHeader</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="33000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>'HWP Document File'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="34000" ContainerType="OLE2">
      <Description>JASCO JWS Format OLE2</Description>
      <Files>
        <File>
          <Path>DataInfo</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="34000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="0"
                    SubSeqMaxOffset="0">
                    <Sequence>03 00 00 00 01 00 00 00 00 00 00 00 01 00 00
                      00</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="35000" ContainerType="OLE2">
      <Description>Zoner Callisto Metafile 2</Description>
      <Files>
        <File>
          <Path>Callisto_doc.zmf</Path>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="36000" ContainerType="OLE2">
      <Description>602Text Document</Description>
      <Files>
        <File>
          <Path>CompObj</Path>
          <BinarySignatures>
            <InternalSignatureCollection>
              <InternalSignature ID="36000">
                <ByteSequence Reference="BOFoffset">
                  <SubSequence Position="1" SubSeqMinOffset="40"
                    SubSeqMaxOffset="512">
                    <Sequence>'602Text.Document'</Sequence>
                  </SubSequence>
                </ByteSequence>
              </InternalSignature>
            </InternalSignatureCollection>
          </BinarySignatures>
        </File>
      </Files>
    </ContainerSignature>

    <ContainerSignature Id="36010" ContainerType="OLE2">
      <Description>602Tab Spreadsheet</Description>
      <Files>
        <File>
          <Path>MagicTab</Path>
         </File>
      </Files>
    </ContainerSignature>

        <ContainerSignature Id="37000" ContainerType="OLE2">
            <Description>Calendar Creator 3-4 Event</Description>
            <Files>
                <File>
                    <Path>Action</Path>
                </File>
                <File>
                    <Path>SummaryInformation</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="37000">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="256" SubSeqMaxOffset="1024">
                                        <Sequence>'Calendar Creator'</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="37010" ContainerType="OLE2">
            <Description>Calendar Creator 4</Description>
            <Files>
                <File>
                    <Path>Version4</Path>
                </File>
                <File>
                    <Path>Contents</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="37010">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="12" SubSeqMaxOffset="256">
                                        <Sequence>'CCLayout'</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="37020" ContainerType="OLE2">
            <Description>Calendar Creator 5</Description>
            <Files>
                <File>
                    <Path>Contents</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="37020">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
                                        <Sequence>B2 0D 00 00 01</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="37030" ContainerType="OLE2">
            <Description>Calendar Creator 7</Description>
            <Files>
                <File>
                    <Path>CC7Update</Path>
                </File>
		<File>
		<Path>Contents</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="37030">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>B7 0D 00 00 01</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="38000" ContainerType="OLE2">
            <Description>Broderbund The Print Shop/PrintMaster/American Greetings Project</Description>
            <Files>
		<File>
		  <Path>PMW Document</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="38000">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>'PrintMaster Gold Document'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>            
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="39000" ContainerType="ZIP">
            <Description>Electronically Certified Document (EDOC)</Description>
            <Files>
		<File>
		  <Path>mimetype</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39000">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'application/vnd.etsi.asic-e+zip'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
		<File> 
		  <Path>META-INF/edoc-signatures-S1.xml</Path>
                </File>
		<File> 
		  <Path>META-INF/manifest.xml</Path>
                </File>          
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="39500" ContainerType="ZIP">
            <Description>BDOC 1</Description>
            <Files>
		<File>
		  <Path>mimetype</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39500">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'application/vnd.bdoc-1.0'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="39510" ContainerType="ZIP">
            <Description>BDOC 2.x</Description>
            <Files>
		<File>
		  <Path>mimetype</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39510">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'application/vnd.etsi.asic-e+zip'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
		<File> 
		  <Path>META-INF/signatures1.xml</Path>
                </File>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39511">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="4096">
						<Sequence>'https://www.sk.ee/repository/bdoc-spec2'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="39515" ContainerType="ZIP">
            <Description>BDOC 2.x</Description>
            <Files>
		<File>
		  <Path>mimetype</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39515">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'application/vnd.etsi.asic-e+zip'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
		<File> 
		  <Path>META-INF/signatures0.xml</Path>
                </File>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39516">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="4096">
						<Sequence>'xades:SignatureTimeStamp'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="39600" ContainerType="ZIP">
            <Description>ASICS</Description>
            <Files>
		<File>
		  <Path>mimetype</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="39600">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'application/vnd.etsi.asic-s+zip'</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="40000" ContainerType="ZIP">
            <Description>Electronically Certified Document (EDOC)</Description>
            <Files>
		<File>
		  <Path>summary/summary.xml</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="40000">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
						<Sequence>'formcode='</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
		<File> 
		  <Path>form.fo</Path>
                </File>          
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="41000" ContainerType="OLE2">
            <Description>Avery DesignPro Document 4</Description>
            <Files>
                <File>
                    <Path>SummaryInformation</Path>
                </File>
		 <File>
		     <Path>Contents</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="41000">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>23 41 44 5A 05 00 00 00 FF FF 02 04</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>              
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="41010" ContainerType="OLE2">
            <Description>Avery DesignPro Document 5</Description>
            <Files>
                <File>
                    <Path>SummaryInformation</Path>
                </File>
                <File>
                    <Path>Contents</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="41010">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
                                        <Sequence>23 41 44 5A 05 00 00 00 FF FF 02 05</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>              
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="42000" ContainerType="OLE2">
            <Description>HP Photo Album</Description>
            <Files>
		 <File>
		     <Path>AlbumAttributesStream</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="300">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>30 00 20 20</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>             
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="43000" ContainerType="OLE2">
            <Description>AutoDesk Revit File 4</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>Contents</Path>
                </File>               
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="43010" ContainerType="OLE2">
            <Description>AutoDesk Revit Project File 2010</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>BasicFileInfo</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43010">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>52 00 65 00 76 00 69 00 74 00 20 00 42 00 75 00 69 00 6C 00 64 00 3A 00</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>               
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="43020" ContainerType="OLE2">
            <Description>AutoDesk Revit Family File 2008</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>BasicFileInfo</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43020">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>52 00 65 00 76 00 69 00 74 00 20 00 42 00 75 00 69 00 6C 00 64 00 3A 00</Sequence>
                                    </SubSequence>
                                        <SubSequence Position="2" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                            <Sequence>2E 00 72 00 66 00 61 00</Sequence>
                                        </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>               
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="43030" ContainerType="OLE2">
            <Description>AutoDesk Revit Family File 2010</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>BasicFileInfo</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43030">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>52 00 65 00 76 00 69 00 74 00 20 00 42 00 75 00 69 00 6C 00 64 00 3A 00</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>
                <File>
                    <Path>PartAtom</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43031">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>22 61 70 70 6C 69 63 61 74 69 6F 6E 2F 72 66 61 22</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>  
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="43040" ContainerType="OLE2">
            <Description>AutoDesk Revit Project File 2019</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>BasicFileInfo</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43040">
                                <ByteSequence Reference="EOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>41 00 75 00 74 00 68 00 6F 00 72 00 3A 00 20 00 41 00 75 00 74 00 6F 00 64 00 65 00 73 00 6B 00 20 00 52 00 65 00 76 00 69 00 74 00 0D</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>               
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="43050" ContainerType="OLE2">
            <Description>AutoDesk Revit Family File 2019</Description>
            <Files>
                <File>
                    <Path>Formats</Path>
                </File>
                <File>
                    <Path>BasicFileInfo</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43050">
                                <ByteSequence Reference="EOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>41 00 75 00 74 00 68 00 6F 00 72 00 3A 00 20 00 41 00 75 00 74 00 6F 00 64 00 65 00 73 00 6B 00 20 00 52 00 65 00 76 00 69 00 74 00 0D</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>  
                <File>
                    <Path>PartAtom</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="43051">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="1024">
                                        <Sequence>22 61 70 70 6C 69 63 61 74 69 6F 6E 2F 72 66 61 22</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>  
            </Files>
        </ContainerSignature>

        <ContainerSignature Id="44000" ContainerType="OLE2">
            <Description>FamilyTree Maker Database 1-4</Description>
            <Files>
                <File>
                    <Path>NAME.NDX</Path>
                </File>
		 <File>
		     <Path>GENERAL.DB</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
	                        <InternalSignature ID="300">
	                            <ByteSequence Reference="BOFoffset">
	                                <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
	                                    <Sequence>00 00 00 00 [01-04]</Sequence>
	                                </SubSequence>
	                                <SubSequence Position="2" SubSeqMinOffset="0" SubSeqMaxOffset="256">
	                                    <Sequence>46 00 69 00 6C 00 65 00 20 00 46 00 6F 00 72 00 6D 00 61 00 74 00 20 00 28 00 43 00 29 00 20 00 43 00 6F 00 70 00 79 00 72 00 69 00 67 00 68 00 74 00 20 00 31 00 39 00 39 00 33 00 20 00 42 00 61 00 6E 00 6E 00 65 00 72 00 20 00 42 00 6C 00 75 00 65 00 20 00 53 00 6F 00 66 00 74 00 77 00 61 00 72 00 65 00 20 00 49 00 6E 00 63 00 2E</Sequence>
	                                </SubSequence>
	                            </ByteSequence>
	                        </InternalSignature>
	                    </InternalSignatureCollection>
                    </BinarySignatures>
                </File>              
            </Files>
        </ContainerSignature>
        
        <ContainerSignature Id="44010" ContainerType="OLE2">
            <Description>FamilyTree Maker Database 5-16</Description>
            <Files>
                <File>
                    <Path>NAME.NDX</Path>
                </File>
                <File>
                    <Path>GENERAL.DB</Path>
                    <BinarySignatures>
                        <InternalSignatureCollection>                    
                            <InternalSignature ID="300">
                                <ByteSequence Reference="BOFoffset">
                                    <SubSequence Position="1" SubSeqMinOffset="0" SubSeqMaxOffset="0">
                                        <Sequence>00 00 00 00 [05-0F]</Sequence>
                                    </SubSequence>
                                    <SubSequence Position="2" SubSeqMinOffset="0" SubSeqMaxOffset="256">
                                        <Sequence>46 00 69 00 6C 00 65 00 20 00 46 00 6F 00 72 00 6D 00 61 00 74 00 20 00 28 00 43 00 29 00 20 00 43 00 6F 00 70 00 79 00 72 00 69 00 67 00 68 00 74 00 20 00 31 00 39 00 39 00 33 00 20 00 42 00 61 00 6E 00 6E 00 65 00 72 00 20 00 42 00 6C 00 75 00 65 00 20 00 53 00 6F 00 66 00 74 00 77 00 61 00 72 00 65 00 20 00 49 00 6E 00 63 00 2E</Sequence>
                                    </SubSequence>
                                </ByteSequence>
                            </InternalSignature>
                        </InternalSignatureCollection>
                    </BinarySignatures>
                </File>              
            </Files>
        </ContainerSignature>

  </ContainerSignatures>

  <FileFormatMappings>
    <!--  Microsoft Word 6.0/95 (OLE2)-->
    <FileFormatMapping signatureId="1000" Puid="fmt/39"/>
    <!--  Microsoft Word 97 (OLE2)-->
    <FileFormatMapping signatureId="1020" Puid="fmt/40"/>
    <!-- Microsoft Word OOXML (ZIP)-->
    <FileFormatMapping signatureId="1030" Puid="fmt/412"/>
    <!-- Microsoft Word OOXML little endian (ZIP)-->
    <FileFormatMapping signatureId="1040" Puid="fmt/412"/>
    <!-- Microsoft Word OOXML big endian (ZIP)-->
    <FileFormatMapping signatureId="1050" Puid="fmt/412"/>
    <!-- Macro enabled Microsoft Word Document OOXML (ZIP)-->
    <FileFormatMapping signatureId="1060" Puid="fmt/523"/>
    <!-- Microsoft Word OOXML Template (ZIP)-->
    <FileFormatMapping signatureId="1070" Puid="fmt/597"/>
    <!-- Microsoft Word OOXML Macro-enabled Document Template (ZIP)-->
    <FileFormatMapping signatureId="1080" Puid="fmt/599"/>
    <!--  Microsoft Word (Generic) 6.0-2003 (OLE2)-->
    <FileFormatMapping signatureId="1090" Puid="fmt/609"/>
    <!--  Microsoft Word 97 OLE2 Template (OLE2)-->
    <FileFormatMapping signatureId="1100" Puid="x-fmt/45"/>
    <!--  Microsoft Word 97 OLE2 Template Password Protected (OLE2)-->
    <FileFormatMapping signatureId="1105" Puid="fmt/755"/>
    <!--  Microsoft Word 97 OLE2 Password Protected (OLE2)-->
    <FileFormatMapping signatureId="1110" Puid="fmt/754"/>

    <!--  Microsoft Excel 5.0/95 (OLE2)-->
    <FileFormatMapping signatureId="2000" Puid="fmt/59"/>
    <!--  Microsoft Excel 97 (OLE2)-->
    <FileFormatMapping signatureId="2010" Puid="fmt/61"/>
    <!--  Microsoft Excel 97 (OLE2)-->
    <FileFormatMapping signatureId="2020" Puid="fmt/61"/>
    <!-- Microsoft Excel OOXML (ZIP)-->
    <FileFormatMapping signatureId="2030" Puid="fmt/214"/>
    <!-- Microsoft Excel OOXML little endian (ZIP)-->
    <FileFormatMapping signatureId="2040" Puid="fmt/214"/>
    <!-- Microsoft Excel OOXML big endian (ZIP)-->
    <FileFormatMapping signatureId="2050" Puid="fmt/214"/>
    <!-- Microsoft Excel OOXML Macro-Enabled(ZIP)-->
    <FileFormatMapping signatureId="2060" Puid="fmt/445"/>
    <!-- Microsoft Excel OOXML Binary workbook(ZIP)-->
    <FileFormatMapping signatureId="2070" Puid="fmt/595"/>
    <!--  Microsoft Excel OOXML Template (ZIP)-->
    <FileFormatMapping signatureId="2080" Puid="fmt/598"/>
    <!--  Microsoft Excel Macro-Enabled Template (ZIP)-->
    <FileFormatMapping signatureId="2090" Puid="fmt/627"/>
    <!-- Microsoft Excel Macro-enabled add-in (ZIP)-->
    <FileFormatMapping signatureId="2100" Puid="fmt/628"/>
    <!--  Microsoft Excel 97-2003 Template (OLE2)-->
    <FileFormatMapping signatureId="2110" Puid="x-fmt/17"/>

    <!-- Microsoft PowerPoint 2000 (OLE2)-->
    <FileFormatMapping signatureId="3000" Puid="fmt/126"/>
    <!-- Microsoft PowerPoint 2007 OOXML (ZIP)-->
    <FileFormatMapping signatureId="3010" Puid="fmt/215"/>
    <!-- Microsoft PowerPoint 2007 OOXML little endian (ZIP)-->
    <FileFormatMapping signatureId="3020" Puid="fmt/215"/>
    <!-- Microsoft PowerPoint 2007 OOXML big endian (ZIP)-->
    <FileFormatMapping signatureId="3030" Puid="fmt/215"/>
    <!--  Macro Enabled Microsoft Powerpoint 2007 OOXML (ZIP)-->
    <FileFormatMapping signatureId="3040" Puid="fmt/487"/>
    <!--  Microsoft Office Theme OOXML (ZIP)-->
    <FileFormatMapping signatureId="3050" Puid="fmt/524"/>
    <!--  Microsoft PowerPoint show (ZIP)-->
    <FileFormatMapping signatureId="3060" Puid="fmt/629"/>
    <!--  Microsoft PowerPoint Macro-enabled show (ZIP)-->
    <FileFormatMapping signatureId="3070" Puid="fmt/630"/>
    <!--  Microsoft PowerPoint Template (ZIP)-->
    <FileFormatMapping signatureId="3080" Puid="fmt/631"/>
    <!--  Microsoft PowerPoint Macro-enabled template (ZIP)-->
    <FileFormatMapping signatureId="3090" Puid="fmt/632"/>
    <!--  Microsoft PowerPoint Macro-enabled add-in (ZIP)-->
    <FileFormatMapping signatureId="3100" Puid="fmt/633"/>
    <!--  Microsoft PowerPoint Macro-enabled slide (ZIP)-->
    <FileFormatMapping signatureId="3110" Puid="fmt/636"/>

    <!-- Microsoft Project 4.0 (OLE2)-->
    <FileFormatMapping signatureId="4000" Puid="x-fmt/243"/>
    <!-- Microsoft Project 98 (OLE2)-->
    <FileFormatMapping signatureId="4010" Puid="x-fmt/245"/>
    <!-- Microsoft Project 98 (OLE2)-->
    <FileFormatMapping signatureId="4020" Puid="x-fmt/245"/>
    <!-- Microsoft Project 2000-2003 (OLE2)-->
    <FileFormatMapping signatureId="4030" Puid="x-fmt/247"/>
    <!-- Microsoft Project 2000-2003 (OLE2)-->
    <FileFormatMapping signatureId="4040" Puid="x-fmt/247"/>
    <!-- Microsoft Project 2007 (OLE2)-->
    <FileFormatMapping signatureId="4050" Puid="fmt/440"/>
    <!-- Microsoft Project 2007 (OLE2)-->
    <FileFormatMapping signatureId="4060" Puid="fmt/440"/>
    <!-- Microsoft Project 2010 (OLE2)-->
    <FileFormatMapping signatureId="4070" Puid="fmt/725"/>
    <!-- Microsoft Project 2010 (OLE2)-->
    <FileFormatMapping signatureId="4080" Puid="fmt/725"/>

    <!-- Microsoft Publisher 1.0 (OLE2)-->
    <FileFormatMapping signatureId="5000" Puid="x-fmt/252"/>
    <!-- Microsoft Publisher 2.0/95 (OLE2)-->
    <FileFormatMapping signatureId="5010" Puid="x-fmt/253"/>
    <!-- Microsoft Publisher 97-2007 (OLE2)-->
    <FileFormatMapping signatureId="5020" Puid="x-fmt/257"/>

    <!-- Microsoft Office Binder File for Windows 97-2000 (OLE2)-->
    <FileFormatMapping signatureId="5500" Puid="fmt/240"/>

    <!-- Open Document Text 1.0 (ZIP)-->
    <FileFormatMapping signatureId="6000" Puid="fmt/136"/>
    <!-- Open Document Text 1.0 (ZIP)-->
    <FileFormatMapping signatureId="6005" Puid="fmt/136"/>
    <!-- Open Document Text 1.1 (ZIP)-->
    <FileFormatMapping signatureId="6010" Puid="fmt/290"/>
    <!-- Open Document Text 1.2 (ZIP)-->
    <FileFormatMapping signatureId="6020" Puid="fmt/291"/>

    <!-- Open Document Spreadsheet 1.0 (ZIP)-->
    <FileFormatMapping signatureId="7000" Puid="fmt/137"/>
    <!-- Open Document Spreadsheet 1.0 (ZIP)-->
    <FileFormatMapping signatureId="7005" Puid="fmt/137"/>
    <!-- Open Document Spreadsheet 1.1 (ZIP)-->
    <FileFormatMapping signatureId="7010" Puid="fmt/294"/>
    <!-- Open Document Spreadsheet 1.2 (ZIP)-->
    <FileFormatMapping signatureId="7020" Puid="fmt/295"/>

    <!-- Open Document Presentation 1.0 (ZIP)-->
    <FileFormatMapping signatureId="8000" Puid="fmt/138"/>
    <!-- Open Document Presentation 1.1 (ZIP)-->
    <FileFormatMapping signatureId="8010" Puid="fmt/292"/>
    <!-- Open Document Presentation 1.2 (ZIP)-->
    <FileFormatMapping signatureId="8020" Puid="fmt/293"/>

    <!-- Open Document Database 1.0 (ZIP)-->
    <FileFormatMapping signatureId="9000" Puid="fmt/140"/>
    <!-- Open Document Database 1.1 (ZIP)-->
    <FileFormatMapping signatureId="9010" Puid="fmt/444"/>
    <!-- Open Document Database 1.2 (ZIP)-->
    <FileFormatMapping signatureId="9020" Puid="fmt/424"/>

    <!-- Java Archive Format (ZIP)-->
    <FileFormatMapping signatureId="10000" Puid="x-fmt/412"/>

    <!-- Microsoft Outlook Email Message (OLE2) -->
    <FileFormatMapping signatureId="12000" Puid="x-fmt/430"/>

    <!-- Microsoft Visio Document generic, 2000, 2003-2010 (OLE2) -->
    <FileFormatMapping signatureId="13000" Puid="fmt/442"/>
    <FileFormatMapping signatureId="13010" Puid="x-fmt/258"/>
    <FileFormatMapping signatureId="13020" Puid="fmt/443"/>
    <!-- Microsoft Visio Document 2013 (ZIP) -->
    <FileFormatMapping signatureId="13030" Puid="fmt/924"/>
    <!-- Microsoft Visio Stencil 2013 (ZIP) -->
    <FileFormatMapping signatureId="13040" Puid="fmt/925"/>
    <!-- Microsoft Visio Template 2013 (ZIP) -->
    <FileFormatMapping signatureId="13050" Puid="fmt/926"/>
    <!-- Microsoft Visio Macro-Enabled Document 2013 (ZIP) -->
    <FileFormatMapping signatureId="13060" Puid="fmt/927"/>
    <!-- Microsoft Visio Macro-Enabled Stencil 2013 (ZIP) -->
    <FileFormatMapping signatureId="13070" Puid="fmt/928"/>
    <!-- Microsoft Visio Macro-Enabled Template 2013 (ZIP) -->
    <FileFormatMapping signatureId="13080" Puid="fmt/929"/>

    <!-- Apple iBooks format (ZIP)-->
    <FileFormatMapping signatureId="14000" Puid="fmt/482"/>
    <!-- ePub format (ZIP)-->
    <FileFormatMapping signatureId="14010" Puid="fmt/483"/>

    <!--  Microsoft Works Word Processor 3-4 (OLE2)-->
    <FileFormatMapping signatureId="15000" Puid="fmt/233"/>
    <!--  Microsoft Works Word Processor 5-6 (OLE2)-->
    <FileFormatMapping signatureId="15010" Puid="fmt/258"/>
    <!--  Microsoft Works Spreadsheet (OLE2)-->
    <FileFormatMapping signatureId="15020" Puid="fmt/901"/>
    <!--  Microsoft Works Spreadsheet (OLE2)-->
    <FileFormatMapping signatureId="15025" Puid="fmt/901"/>

    <!--  Microsoft Encrypted Document (OLE2)-->
    <FileFormatMapping signatureId="16000" Puid="fmt/494"/>
    <!--  Microsoft Thumbs.db XP (OLE2)-->
    <FileFormatMapping signatureId="16010" Puid="fmt/682"/>
    <!--  Microsoft Shell Scrap Object File (OLE2)-->
    <FileFormatMapping signatureId="16020" Puid="fmt/1303"/>


    <!--  Kodak FlashPix Image (OLE2)-->
    <FileFormatMapping signatureId="17000" Puid="x-fmt/56"/>
    <!--  Kodak FlashPix Image (OLE2)-->
    <FileFormatMapping signatureId="17005" Puid="x-fmt/56"/>
    <!--  Microsoft PhotoDraw (OLE2)-->
    <FileFormatMapping signatureId="17010" Puid="fmt/594"/>
    <!--  Microsoft Picture It! Image File (OLE2)-->
    <FileFormatMapping signatureId="17015" Puid="fmt/936"/>
    <!--  Micrografx Designer (OLE2)-->
    <FileFormatMapping signatureId="17020" Puid="x-fmt/151"/>

    <!--  Bentley V8 DGN (OLE2)-->
    <FileFormatMapping signatureId="18000" Puid="fmt/502"/>
    <!--  3MF 3D Manufacturing Format (ZIP)-->
    <FileFormatMapping signatureId="18010" Puid="fmt/829"/>

    <!--  GeoGebra 2 (ZIP)-->
    <FileFormatMapping signatureId="19000" Puid="fmt/617"/>
    <!--  GeoGebra 1.X (ZIP)-->
    <FileFormatMapping signatureId="19010" Puid="fmt/619"/>
    <!--  GeoGebra 3 (ZIP)-->
    <FileFormatMapping signatureId="19020" Puid="fmt/620"/>
    <!--  GeoGebra 4 (ZIP)-->
    <FileFormatMapping signatureId="19030" Puid="fmt/621"/>
    <!--  GeoGebra 5 (ZIP)-->
    <FileFormatMapping signatureId="19040" Puid="fmt/622"/>
    <!--  SPSS Output File (spv) (ZIP)-->
    <FileFormatMapping signatureId="19050" Puid="fmt/274"/>
    <!--  SPSS Output File (spv) (ZIP)-->
    <FileFormatMapping signatureId="19060" Puid="fmt/274"/>
    <!--  Keyhole Markup Language (Container) (ZIP)-->
    <FileFormatMapping signatureId="19070" Puid="fmt/724"/>

    <!--  Open XML Paper Specification (ZIP)-->
    <FileFormatMapping signatureId="20000" Puid="fmt/657"/>

    <!--  Apple iWorks Keynote 09 (ZIP)-->
    <FileFormatMapping signatureId="21000" Puid="fmt/646"/>
    <!--  iWork13 (ZIP)-->
    <FileFormatMapping signatureId="21010" Puid="fmt/1187"/>

    <!--  Serif PagePlus Publication 4(OLE2)-->
    <FileFormatMapping signatureId="22040" Puid="fmt/672"/>
    <!--  Serif PagePlus Publication 5(OLE2)-->
    <FileFormatMapping signatureId="22050" Puid="fmt/673"/>
    <!--  Serif PagePlus Publication 6(OLE2)-->
    <FileFormatMapping signatureId="22060" Puid="fmt/674"/>
    <!--  Serif PagePlus Publication 7(OLE2)-->
    <FileFormatMapping signatureId="22070" Puid="fmt/675"/>
    <!--  Serif PagePlus Publication 8(OLE2)-->
    <FileFormatMapping signatureId="22080" Puid="fmt/676"/>
    <!--  Serif PagePlus Publication 8(OLE2)-->
    <FileFormatMapping signatureId="22085" Puid="fmt/676"/>
    <!--  Serif PagePlus Publication 9(OLE2)-->
    <FileFormatMapping signatureId="22090" Puid="fmt/677"/>
    <!--  Serif PagePlus Publication 10(OLE2)-->
    <FileFormatMapping signatureId="22100" Puid="fmt/678"/>
    <!--  Serif PagePlus Publication 11(OLE2)-->
    <FileFormatMapping signatureId="22110" Puid="fmt/679"/>
    <!--  Serif PagePlus Publication 12(OLE2)-->
    <FileFormatMapping signatureId="22120" Puid="fmt/680"/>
    <!--  Serif PagePlus Publication Home Office (OLE2)-->
    <FileFormatMapping signatureId="22200" Puid="fmt/681"/>

    <!--  Serif DrawPlus Drawing 3 (OLE2)-->
    <FileFormatMapping signatureId="22500" Puid="fmt/827"/>
    <!--  Serif DrawPlus Drawing 4 (OLE2)-->
    <FileFormatMapping signatureId="22510" Puid="fmt/852"/>
    <!--  Serif DrawPlus Drawing 5 (OLE2)-->
    <FileFormatMapping signatureId="22520" Puid="fmt/853"/>

    <!--  StarOffice Writer 3.x (OLE2)-->
    <FileFormatMapping signatureId="23000" Puid="fmt/812"/>
    <!--  StarOffice Writer 4.x (OLE2)-->
    <FileFormatMapping signatureId="23010" Puid="fmt/813"/>
    <!--  StarOffice Writer 5.x (OLE2)-->
    <FileFormatMapping signatureId="23020" Puid="x-fmt/400"/>

    <!--  StarOffice Draw 3.x (OLE2)-->
    <FileFormatMapping signatureId="23100" Puid="fmt/810"/>
    <!--  StarOffice Draw 3.x (OLE2)-->
    <FileFormatMapping signatureId="23105" Puid="fmt/810"/>
    <!--  StarOffice Draw 4.x (OLE2)-->
    <FileFormatMapping signatureId="23110" Puid="fmt/811"/>
    <!--  StarOffice Draw 5.x (OLE2)-->
    <FileFormatMapping signatureId="23120" Puid="x-fmt/401"/>
    <!--  StarOffice Draw 5.x (OLE2)-->
    <FileFormatMapping signatureId="23125" Puid="x-fmt/401"/>

    <!--  StarOffice Impress 3.x (OLE2)-->
    <FileFormatMapping signatureId="23200" Puid="fmt/814"/>
    <!--  StarOffice Impress 4.x (OLE2)-->
    <FileFormatMapping signatureId="23210" Puid="fmt/815"/>
    <!--  StarOffice Impress 5.x (OLE2)-->
    <FileFormatMapping signatureId="23220" Puid="x-fmt/360"/>

    <!--  StarOffice Calc 3.x (OLE2)-->
    <FileFormatMapping signatureId="23300" Puid="fmt/808"/>
    <!--  StarOffice Calc 4.x (OLE2)-->
    <FileFormatMapping signatureId="23310" Puid="fmt/809"/>
    <!--  StarOffice Calc 5.x (OLE2)-->
    <FileFormatMapping signatureId="23320" Puid="x-fmt/359"/>

    <!--  Quattro Pro Spreadsheet 7-8 (OLE2)-->
    <FileFormatMapping signatureId="24000" Puid="fmt/836"/>
    <!--  Quattro Pro Spreadsheet 9 onwards (OLE2)-->
    <FileFormatMapping signatureId="24010" Puid="fmt/837"/>
    <!--  Corel Presentation 7-8-9 (OLE2)-->
    <FileFormatMapping signatureId="24100" Puid="fmt/877"/>

    <!--  Compound WordPerfect for Windows Document 6 onwards(OLE2)-->
    <FileFormatMapping signatureId="24200" Puid="fmt/892"/>

    <!--  PageMaker Document (Generic) (OLE2)-->
    <FileFormatMapping signatureId="25000" Puid="fmt/876"/>

    <!--  i2 Analysts Notebook (OLE2)-->
    <FileFormatMapping signatureId="26000" Puid="fmt/893"/>

    <!--  ESRI ArcMap Document (OLE2)-->
    <FileFormatMapping signatureId="27000" Puid="fmt/916"/>
    <!--  ESRI ArcScene Document (OLE2)-->
    <FileFormatMapping signatureId="27020" Puid="fmt/988"/>
    <!--  ESRI ArcGlobe Document (OLE2)-->
    <FileFormatMapping signatureId="27040" Puid="fmt/989"/>

    <!--  Adobe Air 1.0 (ZIP)-->
    <FileFormatMapping signatureId="28000" Puid="fmt/937"/>
    <!--  Adobe Air 1.5 (ZIP)-->
    <FileFormatMapping signatureId="28010" Puid="fmt/942"/>
    <!--  Adobe Air 2.0 (ZIP)-->
    <FileFormatMapping signatureId="28020" Puid="fmt/943"/>
    <!--  InDesign Markup Language Package (ZIP)-->
    <FileFormatMapping signatureId="28100" Puid="fmt/1184"/>
    <!--  Adobe SWC Package (ZIP)-->
    <FileFormatMapping signatureId="28200" Puid="fmt/1190"/>

    <!--  Microsoft Windows Movie Maker File (OLE2)-->
    <FileFormatMapping signatureId="29000" Puid="fmt/971"/>

    <!--  AutoCAD Design Web Format(DWFx) (ZIP)-->
    <FileFormatMapping signatureId="30000" Puid="fmt/977"/>
    <!--  3DS Max (OLE2)-->
    <FileFormatMapping signatureId="30020" Puid="fmt/978"/>
    <!--  3DS Max (nullbytes) (OLE2)-->
    <FileFormatMapping signatureId="30030" Puid="fmt/978"/>
    <!--  3DS Max 2(OLE2)-->
    <FileFormatMapping signatureId="30040" Puid="fmt/978"/>

    <!--  SIARD - Software-Independent Archiving of Relational Databases v1.0(ZIP)-->
    <FileFormatMapping signatureId="31000" Puid="fmt/161"/>
    <!--  SIARD - Software-Independent Archiving of Relational Databases v2.0(ZIP)-->
    <FileFormatMapping signatureId="31010" Puid="fmt/995"/>
    <!--  SIARD - Software-Independent Archiving of Relational Databases v2.1(ZIP)-->
    <FileFormatMapping signatureId="31020" Puid="fmt/1196"/>

    <!--  Open Raster Image Format(ZIP)-->
    <FileFormatMapping signatureId="32000" Puid="fmt/998"/>
    <!--  Krita Document Format(ZIP)-->
    <FileFormatMapping signatureId="32010" Puid="fmt/999"/>

    <!--  Hangul Word Processor Document 5(OLE2)-->
    <FileFormatMapping signatureId="33000" Puid="fmt/1084"/>

    <!--  JASCO JWS Format OLE2 (OLE2)-->
    <FileFormatMapping signatureId="34000" Puid="fmt/1125"/>

    <!--  Zoner Callisto Metafile (OLE2)-->
    <FileFormatMapping signatureId="35000" Puid="fmt/1213"/>

    <!--  602Text Document (OLE2)-->
    <FileFormatMapping signatureId="36000" Puid="fmt/1293"/>
    <!--  602Tab Spreadsheet (OLE2)-->
    <FileFormatMapping signatureId="36010" Puid="fmt/1294"/>

    <!--  Calendar Creator Event 3-4 (OLE2)-->
    <FileFormatMapping signatureId="37000" Puid="fmt/1295"/>
    <!--  Calendar Creator File 4 (OLE2)-->
    <FileFormatMapping signatureId="37010" Puid="fmt/1296"/>
    <!--  Calendar Creator File 5-6 (OLE2)-->
    <FileFormatMapping signatureId="37020" Puid="fmt/1297"/>
    <!--  Calendar Creator File 7-8 (OLE2)-->
    <FileFormatMapping signatureId="37030" Puid="fmt/1298"/>

    <!--  Broderbund The Print Shop/PrintMaster/American Greetings Project (OLE2)-->
    <FileFormatMapping signatureId="38000" Puid="fmt/1300"/>

    <!-- Electronically Certified Document (EDOC) (ZIP)-->
    <FileFormatMapping signatureId="39000" Puid="fmt/1251"/>
    <!-- BDOC 1 (ZIP)-->
    <FileFormatMapping signatureId="39500" Puid="fmt/1340"/>
    <!-- BDOC 2.x (ZIP)-->
    <FileFormatMapping signatureId="39510" Puid="fmt/1342"/>
    <!-- BDOC 2.x (ZIP)-->
    <FileFormatMapping signatureId="39515" Puid="fmt/1342"/>
    <!-- ASICS (ZIP)-->
    <FileFormatMapping signatureId="39600" Puid="fmt/1341"/>

    <!-- ZFO (Form) File (ZIP)-->
    <FileFormatMapping signatureId="40000" Puid="fmt/1242"/>

    <!-- Avery DesignPro Document 4 (OLE2)-->
    <FileFormatMapping signatureId="41000" Puid="fmt/1330"/>
    <!-- Avery DesignPro Document 5 (OLE2)-->
    <FileFormatMapping signatureId="41010" Puid="fmt/1331"/>

    <!-- HP Photo Album (OLE2)-->
    <FileFormatMapping signatureId="42000" Puid="fmt/1332"/>

    <!-- Autodesk Revit File 4 (OLE2)-->
    <FileFormatMapping signatureId="43000" Puid="fmt/1346"/>
    <!-- Autodesk Revit Project File 2008 (OLE2)-->
    <FileFormatMapping signatureId="43010" Puid="fmt/1347"/>
    <!-- Autodesk Revit Family File 2008 (OLE2)-->
    <FileFormatMapping signatureId="43020" Puid="fmt/1348"/>
    <!-- Autodesk Revit Family File 2010 (OLE2)-->
    <FileFormatMapping signatureId="43030" Puid="fmt/1349"/>
    <!-- Autodesk Revit Project File 2019 (OLE2)-->
    <FileFormatMapping signatureId="43040" Puid="fmt/1350"/>
    <!-- Autodesk Revit Family File 2019 (OLE2)-->
    <FileFormatMapping signatureId="43050" Puid="fmt/1351"/>


    <!-- FamilyTree Maker Database 1-4 (OLE2)-->
    <FileFormatMapping signatureId="44000" Puid="fmt/1352"/>
    <!-- FamilyTree Maker Database 5-16 (OLE2)-->
    <FileFormatMapping signatureId="44010" Puid="fmt/1353"/>

  </FileFormatMappings>

  <TriggerPuids>
    <TriggerPuid ContainerType="OLE2" Puid="fmt/111"/>
    <TriggerPuid ContainerType="ZIP" Puid="fmt/189"/>
    <TriggerPuid ContainerType="ZIP" Puid="x-fmt/263"/>
  </TriggerPuids>

</ContainerSignatureMapping>
