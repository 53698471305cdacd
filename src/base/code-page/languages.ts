// What each language writes beyond ASCII, priced in bits: the rarer a character, the more it costs.

/** The price of a character in lower case, or nothing if the language has no such character. */
export type Language = (character: string) => number | undefined;

/** Accented letters, the commonest first. A name or a loanword may bring one of the `borrowed`. */
function latin(letters: string, borrowed: string): Language {
  return (letter) => {
    const rank = letters.indexOf(letter);
    return rank >= 0 ? 5.5 + Math.log2(1 + rank / 2) : borrowed.includes(letter) ? 11 : undefined;
  };
}

/** A whole alphabet, the commonest letters first. */
function alphabet(letters: string): Language {
  return (letter) => {
    const rank = letters.indexOf(letter);
    return rank < 0 ? undefined : Math.log2(letters.length / 3.8) + (5.3 * rank) / letters.length;
  };
}

/** Each national standard puts the few thousand characters of daily use first, between these two codes. */
function ideographs(commonest: string, encoding: string, first: number, last: number): Language {
  const codes = Array.from({ length: last - first + 1 }, (_, at) => first + at);
  const pairs = codes.filter((code) => code % 256 >= (encoding === 'big5' ? 0x40 : 0xa1));
  let everyday: string | undefined;
  return (character) => {
    if (commonest.includes(character)) return 9;
    if (!/\p{sc=Han}/u.test(character)) return undefined;
    everyday ??= new TextDecoder(encoding).decode(Uint8Array.from(pairs.flatMap((code) => [code >> 8, code, 10])));
    return everyday.includes(character) ? 12 : 19;
  };
}

const WESTERN_LETTERS = 'àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšž';

/** Turkish has its own letters where this has ð, ý and þ, so a ç or an ü must not pass for a loan. */
const icelandic = latin('áðíóþúæöýé', 'àâãäåèêëîïñôõø');
/** A list of names has letters from everywhere. */
const names: Language = (letter) =>
  'áéíóúüöäšž'.includes(letter)
    ? 7
    : 'àèçñãôëåø'.includes(letter)
      ? 8.5
      : WESTERN_LETTERS.includes(letter)
        ? 10
        : undefined;

export const WESTERN = 'éèàêçôîâùûœëï äüöß óíáéñúü ãçáéíóõêúâàô àèùòéì äåöé åøæé óéàíèçòúï éëïè äõüöšž'
  .split(' ')
  .map((letters) => latin(letters, WESTERN_LETTERS))
  .concat(names, icelandic);
export const CENTRAL = 'łężąóśćńź íáěéřýčžšůúňťďó áíéýčžšúľťôňóäďĺŕ éáöóőüíúű čšžćđ ăîşţâ'
  .split(' ')
  .map((letters) => latin(letters, 'éäöü'));
export const TURKISH = [latin('ıüşçğöİâî', 'é')];
export const BALTIC = ['ėšųįžąūčę', 'āīēšūņļžķģč'].map((letters) => latin(letters, 'é'));

export const CYRILLIC = [
  alphabet('оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёъ'),
  alphabet('оаниівтерксдлумпязьбгчхйцжюшїєщфґ'),
  alphabet('аоиентрсвлкдпмзяъубгчцжйхщфшюь'),
  alphabet('аиоенрстјвдукмплзгбчшцњћжљхђфџ'),
];
export const GREEK = [alphabet('αοτεινρσκπμυληςίόάέγδωήχύθφώβξζψϊϋΐΰ')];
export const HEBREW = [alphabet('יוהלמארתבשנםעדקחכפסןגטצזךףץ')];
export const ARABIC = [alphabet('اليمونرتبةعدسفهكقأحجشطصىخإزضذثغئءظآؤکپگچژ')];
export const THAI = [alphabet('านรอกเ่ง้มยลวัดีทสติะปบคหแพขจไใช็ูุื์โำถผศึซธณษฟภญฐฮฝฉฤๆ๊ฏฎฑฒฆฬ๋ฯฌ')];

export const SIMPLIFIED = [
  ideographs(
    '的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心她本前开但因只从想实日者意无力它与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手应向头文体美相见被利什二等产或新己制身果加西月话合回特代内信表化老给世位次度门任常先海通教儿原东声提立及比员解水名真论处走义各入几口认条平系气题活更别打女变四神总何电数安少报才结反受目太量再感建务做接必场件计管期市直资命山金指许统区保至形便空决治展马科司五基眼书非则听白却界达光放强即像难且权思王象完设式色路记南品住告类求据程北边张该交规万取拉格望觉术领共确传师观清今切院让识候带导争运笑飞风步改收根干造言联持组每车亲极林服快办议往元英士证近失转夫令准布始怎呢存未远叫台单影具字爱击流备连调深商算质团集百需价花华城石级整府离况请技际约示复病息究线似官火断精满支视消越器容照须九增研写称企八功吗包片史委乎查轻易早曾除农找装广显吧李标谈吃图念六引历首医局突专费号尽另周较注语仅考落青随选列红响虽推势参希古众构房半节土投某案黑维划致陈律足态护七兴派孩验责营星够章音跟志底站严例防族供效续施留讲型料终答紧黄绝奇察母京段依批群项故按河米围江织害双境客纪采举父苏密低朝友诉止细愿千值仍男钱破网热助倒育属坐限船脸职速刻乐否刚毛状率甚独球般普怕弹校苦创假久错承印晚兰试股拿脑预谁益阳若哪微送急惊伤素药适波夜省初喜卫源食险待述陆习置居财环排福纳欢雷警获模充负云停木游龙树层冷射略简句室异激汉村演钟货礼具熊玩猫狗鱼茶糖笔纸圣诞雪',
    'gbk',
    0xb0a1,
    0xd7f9,
  ),
];
export const TRADITIONAL = [
  ideographs(
    '的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作用道行所然家種事成方多經麼去法學如都同現當沒動面起看定天分還進好小部其些主樣理心本前開但因只從想實日者意無力與長把機十第公此已工使情明性知全三關點正業外將兩高間由問很最重物手應文體美相見什二等新果加西月話合回特代內信表化老位次度門常先海通東水名入數電書字圖題答案車',
    'big5',
    0xa440,
    0xc67e,
  ),
];

const kanji = ideographs(
  '日一国会人年大十二本中長出三同時事自行社見月分後前生五間上東四今金九入学高円子外八六下来気小七山話女北午百書先名川千水半男西電校語土木聞食車何南万毎白天母火右読友左休父雨発者地業方新場員立開手力問代明動京目通言理体田主題意不作用度強公持野以思家世多正安院心界教文元重近考画海売知道集別物使品計特私始朝運終台広住真有口少町料工建空急止送切転研足究楽起着店病質待試族銀早映親験英医仕去味写字答夜音注帰古歌買悪図週室歩風紙黒花春赤青館屋色走秋夏習駅洋旅服夕借曜飲肉貸堂鳥飯勉冬昼茶弟牛魚兄犬妹姉漢定部合内市回選表化数最形式示設都々',
  'euc-jp',
  0xb0a1,
  0xcfd3,
);
export const JAPANESE: Language[] = [
  (character) => {
    if (/[ぁぃぅぇぉゎゐゑヮヰヱヂヅ]/.test(character)) return 13;
    if (/[ぁ-んァ-ヴー]/.test(character)) return 6.5;
    return /[ｦ-ﾟ]/.test(character) ? 8 : kanji(character);
  },
];

const SYLLABLES =
  '이다는의에을가하지고한로기를서은사도리자어대인시나스아수정일그있니으해적들부전라제상게보주국만구장과것면성여소마동우었문화원내요되오치신경무개비트조위공했연미모계세할방러중유생용선학실드관거야식물회음크분안간터와없합말진르저입파바재명습였행려된당데단년영민각발체산교않작래프통금업결람호차속운때름현카및법까등남불피표종포양심같더공형임반타번력점본두목감집알역설려너네새던건노날히강후배레토코디버블메션색변록택열확추출류복질답책곰울권살평머김박최천님랑늘꽃축달눈';
export const KOREAN: Language[] = [
  (character) =>
    SYLLABLES.includes(character) ? 8 : /[가-힣]/.test(character) ? 13 : /\p{sc=Han}/u.test(character) ? 18 : undefined,
];
